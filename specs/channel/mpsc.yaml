# yaml-language-server: $schema=../spec.schema.json
# An unbounded channel for many senders and one receiver.
name: MPSC
structure: channel
type-params: T any
element: T
consumers: single
algorithm: mpsc
