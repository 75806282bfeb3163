# yaml-language-server: $schema=../spec.schema.json
# A binary search tree, with a lock on each link.
name: HandOverHand
structure: ordered-map
type-params: K cmp.Ordered, V any
key: K
value: V
algorithm: hand-over-hand
