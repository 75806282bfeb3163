# yaml-language-server: $schema=../spec.schema.json
# A sorted list, under gc reclamation.
name: HarrisMichael
structure: set
type-params: T cmp.Ordered
element: T
algorithm: harris-michael
reclamation: gc
progress: lock-free
