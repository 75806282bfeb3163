# yaml-language-server: $schema=../spec.schema.json
# A key with several fields.
name: Structs
structure: map
key: struct{ Name string; ID int }
value: string
