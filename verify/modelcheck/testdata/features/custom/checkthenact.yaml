# want not linearizable: on the type itself: .*Withdraw
name: Subject
structure: custom
implementation: "&Account{}"
