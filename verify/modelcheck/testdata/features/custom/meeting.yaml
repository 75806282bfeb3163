# want pass
name: Subject
structure: custom
implementation: NewMeeting()
