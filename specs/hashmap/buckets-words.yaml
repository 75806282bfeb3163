# yaml-language-server: $schema=../spec.schema.json
# With both in a word, keys and values are kept in the table itself.
name: Words
structure: map
key: uint64
value: uint64
