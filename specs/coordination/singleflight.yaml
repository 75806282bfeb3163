# yaml-language-server: $schema=../spec.schema.json
# Calls for the same key that share one result.
name: Singleflight
structure: singleflight
type-params: K comparable, V any
key: K
value: V
