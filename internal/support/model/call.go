package model

import (
	"context"
	"errors"
)

// Call is an [Operation] under way. The code that performs it fills in how it ended.
type Call = struct {
	Kind                         string
	OK                           bool
	Key, Value, Expected, Result int
	Err                          interface{ Error() string }
	Client                       int // the caller's number, for the methods that take one
	Context                      context.Context
	Visit                        func(key, value int) bool   // runs in each callback; false ends a loop
	Length                       int                         // of a batch, which has Value, Expected and those after
	Refusal                      interface{ Error() string } // for a callback to return, and the method to pass on
	Commit                       func(value int) bool        // finishes what the client's last call began
}

// Setting is what a structure is made from.
type Setting = struct {
	Size               int
	Mask               uint64           // the bits of each hash that are kept
	Give, Use, Release func(number int) // told of each value that the structure gets, lends and lets go
}

// Instance is one structure.
type Instance = struct {
	Perform func(*Call)
	Handle  func() (perform func(*Call), release func()) // for one goroutine; nil if it has no handles
	Root    interface{}                                  // where a search of its memory starts
}

// Client makes the calls of one goroutine.
type Client struct {
	Perform      func(*Call)
	Call         Call
	Size, Values int                       // the structure's, and how many distinct elements there are
	Do           func(Operation) Operation // makes each call of a move, and may record it
	Keeps        bool                      // says that a Script must not give back what it takes
	Hold         func(weight int)          // runs between taking some permits and giving them back
}

// Invoke makes one call, and returns it with its results.
func (c *Client) Invoke(op Operation) Operation {
	call := &c.Call
	call.Kind, call.Key, call.Value, call.Expected = op.Kind, op.Key, op.Value, op.Expected
	call.OK, call.Result, call.Err = true, 0, nil
	c.Perform(call)
	op = Operation{op.Kind, call.OK && call.Err == nil, call.Key, call.Value, call.Expected, call.Result}
	switch {
	case errors.Is(call.Err, call.Refusal): // both are usually nil
	case errors.Is(call.Err, context.Canceled), errors.Is(call.Err, context.DeadlineExceeded):
		op.Result = Cancelled
	default:
		op.Result = Failed
	}
	return op
}

// Play makes the calls of a move, and reports whether it succeeded. The move's Value, from 0 up,
// picks the element that it puts in. It gives back the permits that it takes, unless it keeps them.
func (c *Client) Play(rules *Rules, move Operation, keeps bool) bool {
	if rules.Script != nil {
		c.Keeps = keeps
		return rules.Script(c, move)
	} else if rules.Weight == nil {
		return c.Do(c.CallFor(move)).OK
	}
	weight, giving := rules.Weight(move, c.Size)
	if !c.Do(Operation{Kind: move.Kind, Key: move.Key, Value: weight}).OK {
		return false
	}
	c.Hold(weight)
	if !keeps {
		c.Do(Operation{Kind: giving, Value: weight})
	}
	return true
}

// CallFor returns a move's call, with an element that there is.
func (c *Client) CallFor(move Operation) Operation {
	return Operation{Kind: move.Kind, Key: move.Key, Value: move.Value%c.Values + 1}
}

// Context lets a form spell that type.
type Context = context.Context

// Indexed returns a function that gives each of its arguments, whose type need not be spelled then.
func Indexed[E interface{}](list ...E) func(int) E { return func(i int) E { return list[i] } }
