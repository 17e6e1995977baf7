; A method without parameters that has a result.
(method_declaration
  parameters: (parameter_list . "(" . ")" .)
  result: (_)) @match
