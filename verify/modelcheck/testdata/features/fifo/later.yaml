# want overtaking: .* gets a later element
# acceptance
name: SwapHanded
structure: channel
capacity: 3
implementation: New(3, swapHanded)
