# want overtaking: G\d.s tryreceive\(\) = \d gets in ahead
# acceptance
name: TryRobs
structure: channel
capacity: runtime
implementation: New(capacity, tryRobs)
