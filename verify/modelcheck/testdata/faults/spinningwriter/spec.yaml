# want pass
# acceptance
name: Subject
structure: rwlock
participants: 3
implementation: New()
