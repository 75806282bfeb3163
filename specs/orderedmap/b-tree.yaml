# yaml-language-server: $schema=../spec.schema.json
# The default ordered map.
name: BTree
structure: ordered-map
type-params: K cmp.Ordered, V any
key: K
value: V
read-progress: lock-free
