# yaml-language-server: $schema=../spec.schema.json
# The default priority queue.
name: Heap
structure: priority-queue
type-params: T cmp.Ordered
element: T
