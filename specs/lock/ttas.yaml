# yaml-language-server: $schema=../spec.schema.json
# A spin lock with back-off.
name: TTAS
structure: lock
algorithm: ttas
