# Each run reads the whole project for references, so the files go to one run, not several at once.
- id: refactor-check
  name: refactor (check)
  description: Fails if a change could start in the staged Java or Go files, and prints it
  entry: refactor --check --quiet
  language: rust
  types_or: [java, go]
  require_serial: true
- id: refactor
  name: refactor
  description: Makes the changes that start in the staged Java or Go files
  entry: refactor --apply --quiet
  language: rust
  types_or: [java, go]
  require_serial: true
