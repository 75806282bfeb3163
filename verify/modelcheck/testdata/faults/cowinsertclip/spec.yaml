# want pass
# acceptance
name: Subject
structure: set
implementation: New()
