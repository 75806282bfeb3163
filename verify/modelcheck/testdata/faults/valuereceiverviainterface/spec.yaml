# want data race
# acceptance
name: Subject
structure: queue
implementation: New()
