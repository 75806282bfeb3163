# want pass
name: Subject
structure: custom
implementation: "&SafeAccount{}"
model: "&plainAccount{}"
