; A method without parameters, which may return a field.
(method_declaration
  name: (identifier) @match
  parameters: (formal_parameters "(" . ")")
  body: (block)) @declaration

; With `inputs`: a parameter that is stored, and a record's component.
(assignment_expression
  left: [(identifier) (field_access)]
  operator: "="
  right: [(identifier) (method_invocation) (ternary_expression)]) @match

(record_declaration
  parameters: (formal_parameters [(formal_parameter) (spread_parameter)] @match)) @declaration
