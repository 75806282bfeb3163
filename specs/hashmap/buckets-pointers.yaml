# yaml-language-server: $schema=../spec.schema.json
# A pointer is a word too, so it is updated in place.
name: Pointers
structure: map
key: string
value: "*struct{ Low, High uint64 }"
