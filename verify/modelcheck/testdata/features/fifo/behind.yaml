# want overtaking: .* has its element put behind
# acceptance
name: PassAdmitted
structure: channel
capacity: 2
implementation: New(2, passAdmitted)
