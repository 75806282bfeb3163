# want not linearizable: element \d is lost
name: Overwriting
structure: stack
implementation: NewOverwriting()
