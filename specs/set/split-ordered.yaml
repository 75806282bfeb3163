# yaml-language-server: $schema=../spec.schema.json
# A hash set in which no writer waits for another.
name: SplitOrdered
structure: set
type-params: T comparable
element: T
progress: lock-free
