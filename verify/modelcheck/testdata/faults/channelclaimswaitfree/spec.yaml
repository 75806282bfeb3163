# want blocking: takes the lock inside a channel
# acceptance
name: Subject
structure: queue
implementation: New(capacity)
capacity: runtime
progress: wait-free
