# yaml-language-server: $schema=../spec.schema.json
# A value in a word is updated in place, whatever the key.
name: Counts
structure: map
key: string
value: uint64
