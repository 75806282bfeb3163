// Package actions is the template for what a map's Compute can be told to do.
package actions

// An Action is what [Map.Compute] is to do with an entry.
type Action int

const (
	// ActionKeep leaves the entry as it is, or absent.
	ActionKeep Action = 0
	// ActionStore sets it to the value returned.
	ActionStore Action = 1
	// ActionDelete removes it.
	ActionDelete Action = 2
)
