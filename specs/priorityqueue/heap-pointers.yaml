# yaml-language-server: $schema=../spec.schema.json
# A priority queue with an order of its own: here, of pointers by what they point to.
name: Deadlines
structure: priority-queue
element: "*int64"
compare: func(a, b *int64) int { return cmp.Compare(*a, *b) }
imports: cmp
