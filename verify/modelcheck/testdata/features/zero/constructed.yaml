# want pass
# acceptance
name: Constructed
structure: stack
implementation: "&Constructed{&pile{}}"
