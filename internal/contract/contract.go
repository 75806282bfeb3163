// Package contract holds the words that specs, annotations and the catalogue
// share: structures, their operations, reclamation schemes and progress levels.
package contract

import (
	"slices"
	"strings"
)

// A Structure is an abstract data type with a sequential model.
type Structure string

const (
	Stack      Structure = "stack"
	Queue      Structure = "queue"
	Deque      Structure = "deque"
	Channel    Structure = "channel"
	Set        Structure = "set"
	Map        Structure = "map"
	OrderedMap Structure = "ordered-map"
	Pool       Structure = "pool"

	Lock        Structure = "lock"
	RWLock      Structure = "rwlock"
	Semaphore   Structure = "semaphore"
	Barrier     Structure = "barrier"
	Monitor     Structure = "monitor"
	Register    Structure = "register"
	Counter     Structure = "counter"
	Consensus   Structure = "consensus"
	Object      Structure = "object"
	Transaction Structure = "transaction"
	Allocator   Structure = "allocator"
)

// Structures lists every structure that has a model.
var Structures = slices.Concat([]Structure{Stack, Queue, Deque, Channel, Set, Map, OrderedMap, Pool}, tools)

var tools = []Structure{Lock, RWLock, Semaphore, Barrier, Monitor, Register, Counter, Consensus, Object, Transaction, Allocator}

// IsTool reports whether the structure coordinates goroutines, and is no collection.
func (s Structure) IsTool() bool { return slices.Contains(tools, s) }

// HasElement reports whether the structure holds values of a type of the user's.
func (s Structure) HasElement() bool {
	return !slices.Contains([]Structure{Lock, RWLock, Semaphore, Barrier, Allocator}, s)
}

// HasFairness reports whether the structure's waiters can be promised a turn.
func (s Structure) HasFairness() bool { return s.IsLock() || s == Semaphore || s == Channel }

// ZeroReadyStructures lists the structures whose zero value may be declared ready to use.
var ZeroReadyStructures = []Structure{Stack, Set, Map, OrderedMap, Lock, RWLock, Counter}

// IsLock reports whether the structure has the methods of a sync.Mutex.
func (s Structure) IsLock() bool { return s == Lock || s == RWLock }

// IsKeyed reports whether the structure's operations are each about one key.
func (s Structure) IsKeyed() bool { return s == Set || s == Map || s == OrderedMap }

// WithArticle is the structure's name after "a" or "an".
func (s Structure) WithArticle() string {
	if s == RWLock || strings.ContainsAny(string(s)[:min(1, len(s))], "aeiou") {
		return "an " + string(s)
	}
	return "a " + string(s)
}

// A Scheme decides when a removed node may be used again.
type Scheme string

const (
	GC       Scheme = "gc"
	Tagging  Scheme = "tagging"
	Hazard   Scheme = "hazard"
	Refcount Scheme = "refcount"
	Epoch    Scheme = "epoch"
)

// Schemes lists every reclamation scheme.
var Schemes = []Scheme{GC, Tagging, Hazard, Refcount, Epoch}

// Reuses reports whether the scheme recycles nodes itself.
func (s Scheme) Reuses() bool { return s != GC && s != "" }

// Progress is a guarantee about when operations finish.
type Progress string

const (
	Blocking        Progress = "blocking"
	ObstructionFree Progress = "obstruction-free"
	LockFree        Progress = "lock-free"
	WaitFree        Progress = "wait-free"
	BoundedWaitFree Progress = "bounded-wait-free"
)

// ProgressLevels lists the guarantees, weakest first.
var ProgressLevels = []Progress{Blocking, ObstructionFree, LockFree, WaitFree, BoundedWaitFree}

// AtLeast reports whether p promises everything that other does.
func (p Progress) AtLeast(other Progress) bool {
	return slices.Index(ProgressLevels, p) >= slices.Index(ProgressLevels, other)
}

// Fairness is a guarantee about the order in which waiters are served.
type Fairness string

const (
	Unfair         Fairness = "none"
	StarvationFree Fairness = "starvation-free"
	FIFO           Fairness = "fifo"
)

// FairnessLevels lists the guarantees, weakest first.
var FairnessLevels = []Fairness{Unfair, StarvationFree, FIFO}

// AtLeast reports whether f promises everything that other does. Empty means none.
func (f Fairness) AtLeast(other Fairness) bool {
	return max(0, slices.Index(FairnessLevels, f)) >= slices.Index(FairnessLevels, other)
}

// A Role says how many goroutines may use one end of a structure at a time.
type Role string

const (
	Single Role = "single"
	Multi  Role = "multi"
)

// Roles lists both roles.
var Roles = []Role{Single, Multi}

// Strings converts a list of words for messages and schemas.
func Strings[Word ~string](words []Word) []string {
	converted := make([]string, len(words))
	for i, word := range words {
		converted[i] = string(word)
	}
	return converted
}
