# want pass
# acceptance
name: Labelled
structure: stack
implementation: "labelled{Overwriting: NewOverwriting()}"
