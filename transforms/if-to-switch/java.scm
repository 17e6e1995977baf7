; Only the first `if` of a chain is taken; the rest of the chain is read from there.
(if_statement) @match
