# yaml-language-server: $schema=../spec.schema.json
# Wider keys and values, such as a UUID and a small struct, are kept in pairs that never change.
name: Arrays
structure: map
key: "[16]byte"
value: struct{ Low, High uint64 }
