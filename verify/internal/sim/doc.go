// Package sim is the engine behind package hook. It models what Go's runtime implements: atomic
// operations, locks, channels, timers, sleeping and chance. The rest of the standard library runs
// from its own source. An [Execution] runs instrumented code.
//
// The models keep their state in tables by address. So the collector must not run during an
// execution, and a process runs one execution at a time. They take their steps through package
// sched, and report their accesses to package memory. Package strategy picks the schedules.
//
// The checker uses the same library as the code under test. So each way in turns the hooks off, and
// each call of that code goes through [Explore].
//
// This package and those under it are copied beside the code under test. They must
// build with Go 1.24, and import only the standard library and what is copied too.
package sim
