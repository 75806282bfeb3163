# want data race: in sync.\(.Map\).Load
# acceptance
name: Subject
structure: set
implementation: New()
