; The fields of one class move together.
(class_declaration
  name: (identifier) @match) @declaration
