; Every `if` with an `else`. Those that continue a chain are passed over when deciding.
(if_statement alternative: (_)) @match
