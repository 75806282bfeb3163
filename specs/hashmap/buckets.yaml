# yaml-language-server: $schema=../spec.schema.json
# The default map, for any keys and values.
name: Buckets
structure: map
type-params: K comparable, V any
key: K
value: V
read-progress: lock-free
