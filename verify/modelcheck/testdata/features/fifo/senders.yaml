# want overtaking: G\d.s send\(\d\) gets in ahead of G\d.s send, .* is left without room
name: WakeSenders
structure: channel
capacity: runtime
implementation: New(capacity, wakeSenders)
