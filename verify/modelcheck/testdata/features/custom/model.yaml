# want not linearizable: on the model
name: Subject
structure: custom
implementation: "&Overdrawn{}"
model: "&plainAccount{}"
