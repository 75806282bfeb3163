# yaml-language-server: $schema=../spec.schema.json
# The same, specialized to integer keys.
name: Words
structure: ordered-map
key: uint64
value: uint64
