# want error: misfit.yaml:5:.*has no method Balance
name: Subject
structure: custom
implementation: "&Account{}"
model: "&Dice{}"
