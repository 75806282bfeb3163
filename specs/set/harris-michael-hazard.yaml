# yaml-language-server: $schema=../spec.schema.json
# A sorted list, under hazard reclamation.
name: HarrisMichaelHazard
structure: set
type-params: T cmp.Ordered
element: T
algorithm: harris-michael
reclamation: hazard
progress: lock-free
