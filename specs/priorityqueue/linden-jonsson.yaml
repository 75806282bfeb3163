# yaml-language-server: $schema=../spec.schema.json
# A lock-free priority queue.
name: LindenJonsson
structure: priority-queue
type-params: T cmp.Ordered
element: T
progress: lock-free
