# want blocking: not lock-free
name: Subject
structure: custom
implementation: "&SafeAccount{}"
progress: lock-free
