# yaml-language-server: $schema=../spec.schema.json
# The default set.
name: Buckets
structure: set
type-params: T comparable
element: T
