package a

import "testing"

func TestRaiseToOne(t *testing.T) { go new(Deadline).raise(1) }
func TestRaiseToTwo(t *testing.T) { go new(Deadline).raise(2) }
