# want pass
# acceptance
name: Subject
structure: channel
implementation: New(capacity)
capacity: runtime
