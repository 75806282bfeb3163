# yaml-language-server: $schema=../spec.schema.json
# A sorted list, under tagging reclamation.
name: HarrisMichaelTagged
structure: set
type-params: T cmp.Ordered
element: T
algorithm: harris-michael
reclamation: tagging
progress: lock-free
