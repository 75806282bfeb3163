package model

import "slices"

// Rules are what tests need to know of a structure. Step, Describe and Record are always there.
type Rules struct {
	// Step, the sequential model, says if op can end as it did, and what follows. It may reuse state's memory.
	Step          func(state State, op Operation, size int) (State, bool)
	Describe      func(Operation) string // for a person
	Record        func(Operation) string // for "concgen check", with JSON for the result; "" if it cannot
	History       string                 // the model under which that reads it
	RecordedStart []Operation            // the calls that bring that model to this one's start

	Excuses       func(failed, other Operation) bool // a failed call says nothing, if the other overlaps it
	SecondInstant map[string]string                  // the other instant of each call that takes effect at two
	Instants      func(*Rules, []Event) []Event      // applies those two to a history, if there are any

	Put, Take                      string // a container's calls that never wait
	TakeFar                        string // takes at the other end; Put and Take are then for one owner
	PutBatch, TakeBatch            string
	WaitingPut, WaitingTake, Drain string // wait for room, for an element, and for each until Close
	Close                          string
	Poll, Watch                    string // Take with an error once it is closed, and a wait that takes nothing
	Count, Limit, Least            string // say how much it holds, how much it can, and what is least
	Stride                         int    // scatters the elements of a container that sorts them
	// Misordered finds the first impossible one, or -1, of a producer's numbered elements as a goroutine took them.
	Misordered func(taken []int) int
	Monitor    func(history []Event, put string) (conflict []int) // judges a long history of distinct elements

	Insert, Remove, Lookup string // on one key; OK says that it was present
	InsertReportsChange    bool   // for Insert, OK says that it was not
	Overwrite, Modify      string // set a key's value, and let a callback choose it
	Scan, ScanRange        string // visit every key, and those from Key to just before Expected
	ScanFrom, ScanBack     string // visit those from Key on, and all in reverse
	Create                 string // Insert with a callback that makes the value
	Empty, Greatest        string // remove every key, and say which is the greatest

	Moves       []Operation                                                // what a goroutine can be given to do; a Key picks a variant
	Needs       map[Operation]string                                       // the moves that make sense only beside another operation
	Inspection  []Operation                                                // the moves that show what is left, without waiting
	Script      func(c *Client, move Operation) bool                       // makes a move's calls, if that is not just one
	Weight      func(move Operation, size int) (weight int, giving string) // the permits that a move takes, and what returns them
	Permits     func(size int) int                                         // how many there are
	Cancellable []string                                                   // the calls that take a context
	Awaits      string                                                     // a call that waits for others, which may never come
	Fetches     []string                                                   // the calls whose Result is always an element
	BusyMove    func(goroutine, n, values int) Operation                   // replaces random moves that could wait for ever
	Attempts    func(size, participants int) []Attempt                     // the calls that must have no effect
	MostClients int                                                        // how many goroutines can take part; 0 for any number
}

// Offered returns the moves that suit a structure with those kinds of operation.
func (r *Rules) Offered(moves []Operation, kinds []string) []Operation {
	return slices.DeleteFunc(slices.Clone(moves), func(move Operation) bool {
		return !slices.Contains(kinds, move.Kind) || r.Needs[move] != "" && !slices.Contains(kinds, r.Needs[move])
	})
}

// Presence says what a call of Insert, Remove or Lookup found, and whether it changed that.
func (r *Rules) Presence(op Operation) (wasPresent, changed bool) {
	wasPresent = op.OK != (op.Kind == r.Insert && r.InsertReportsChange)
	return wasPresent, op.Kind == r.Insert && !wasPresent || op.Kind == r.Remove && wasPresent
}

// Attempt is a call that must have no effect, with any calls that go before, beside and after it.
type Attempt struct {
	What                      string
	Ending                    Ending
	Client                    int
	Before, Op, Beside, After Operation
}

// Ending is how an [Attempt] must end.
type Ending int

const (
	Panics Ending = iota
	ReturnsError
	PassesOnPanic
	IsCancelled
)
