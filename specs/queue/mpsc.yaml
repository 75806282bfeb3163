# yaml-language-server: $schema=../spec.schema.json
# An unbounded queue for many producers and one consumer.
name: MPSC
structure: queue
type-params: T any
element: T
consumers: single
progress: lock-free
algorithm: mpsc
