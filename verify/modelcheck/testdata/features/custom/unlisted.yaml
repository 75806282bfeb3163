# want error: has no method Ballance; did you mean "Balance"
name: Subject
structure: custom
implementation: "&Account{}"
methods: [Ballance]
