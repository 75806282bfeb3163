# want pass
# acceptance
name: Subject
structure: queue
implementation: New(capacity)
capacity: runtime
