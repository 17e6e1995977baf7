; A method with a value receiver. The first one of a type stands for them all.
(method_declaration
  receiver: (parameter_list
    (parameter_declaration
      type: [(type_identifier) (generic_type) (parenthesized_type)]))) @match
