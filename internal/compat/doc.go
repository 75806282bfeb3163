// Package compat holds concgen to what it has released. It has only tests.
//
// Each folder in testdata is one release, and its files never change. The tests
// run today's concgen against every folder. To record a release:
//
//	go test ./internal/compat -run TestRecord -record v2
//
// docs/architecture.md says what each file holds.
package compat
