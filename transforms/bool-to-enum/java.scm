(method_declaration
  parameters: (formal_parameters (formal_parameter type: (boolean_type)) @match)) @declaration

(constructor_declaration
  parameters: (formal_parameters (formal_parameter type: (boolean_type)) @match)) @declaration
