# yaml-language-server: $schema=../spec.schema.json
# A sorted list, under refcount reclamation.
name: HarrisMichaelRefcount
structure: set
type-params: T cmp.Ordered
element: T
algorithm: harris-michael
reclamation: refcount
progress: lock-free
