# yaml-language-server: $schema=../spec.schema.json
# The same, with its nodes reused.
name: SkipListEpoch
structure: ordered-map
type-params: K cmp.Ordered, V any
key: K
value: V
progress: lock-free
reclamation: epoch
