# yaml-language-server: $schema=../spec.schema.json
# No writer waits for another.
name: SkipList
structure: ordered-map
type-params: K cmp.Ordered, V any
key: K
value: V
progress: lock-free
