# yaml-language-server: $schema=../spec.schema.json
# One lock for each key.
name: KeyedLock
structure: keyed-lock
type-params: K comparable
key: K
