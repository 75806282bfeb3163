# yaml-language-server: $schema=../spec.schema.json
# A sorted list, under epoch reclamation.
name: HarrisMichaelEpoch
structure: set
type-params: T cmp.Ordered
element: T
algorithm: harris-michael
reclamation: epoch
progress: lock-free
