; Each named `bool` parameter of a function or method.
(function_declaration
  parameters: (parameter_list
    (parameter_declaration name: (identifier) @match type: (type_identifier) @type (#eq? @type "bool")))) @declaration

(method_declaration
  parameters: (parameter_list
    (parameter_declaration name: (identifier) @match type: (type_identifier) @type (#eq? @type "bool")))) @declaration
