# want data race
# acceptance
name: Subject
structure: queue
implementation: New(capacity)
capacity: runtime
producers: single
consumers: single
progress: wait-free
