// Package zerovalue reports a generated type that is used without its constructor.
//
// The zero value of a channel, of most queues and of some other structures is unusable, and its
// methods panic. Wrong:
//
//	var jobs Jobs
//	jobs.Enqueue(job)
//
// Right:
//
//	jobs := NewJobs()
//	jobs.Enqueue(job)
package zerovalue

import _ "embed"

//go:embed doc.go
var docFile string
