# want pass
# acceptance
name: Subject
structure: channel
capacity: 2
implementation: New()
