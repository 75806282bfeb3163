# yaml-language-server: $schema=../spec.schema.json
# No writer waits for another. Comparable values give it CompareAndSwap.
name: SplitOrdered
structure: map
type-params: K, V comparable
key: K
value: V
progress: lock-free
