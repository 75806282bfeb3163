# want overtaking: G\d.s receive\(\) = \d gets in ahead of G\d.s receive, which was asleep at @sleep before that call began and is left without an element
name: WakeReceivers
structure: channel
capacity: runtime
implementation: New(capacity, wakeReceivers)
