// Package catalogue lists the algorithms that concgen can generate.
package catalogue

import (
	"cmp"
	"slices"

	"github.com/concgen/concgen/internal/contract"
)

// An Algorithm is one entry of the catalogue.
type Algorithm struct {
	Structure contract.Structure `json:"structure"`
	Name      string             `json:"algorithm"`
	// Schemes is empty when the algorithm has no nodes to reclaim.
	Schemes  []contract.Scheme `json:"schemes,omitempty"`
	Progress contract.Progress `json:"progress"`
	// ReadProgress is that of the operations that only read, where it is stronger.
	ReadProgress contract.Progress `json:"readProgress,omitempty"`
	Fairness     contract.Fairness `json:"fairness,omitempty"`
	// Participants is the most that it can number, or 0 if it has no use for the number.
	Participants int `json:"participants,omitempty"`
	// Numbers reports that it needs that number, since its methods take a participant's.
	Numbers bool `json:"numbered,omitempty"`
	// Elements says which types it is limited to, if any.
	Elements Elements `json:"elements,omitempty"`
	// Releases reports that it can call a function on each old value.
	Releases bool `json:"releases,omitempty"`
	// Ordered reports that it compares keys, and does not hash them.
	Ordered   bool          `json:"ordered,omitempty"`
	Producers contract.Role `json:"producers"`
	Consumers contract.Role `json:"consumers"`
	Bounded   bool          `json:"bounded"`
	Unbounded bool          `json:"unbounded"`
	When      string        `json:"when"`

	// Template is the algorithm's file among the templates.
	Template string `json:"-"`
	// Over is the template of the structure that it is built on, if any.
	Over string `json:"-"`
	// Storage says where it keeps its elements, unless each has a node.
	Storage string `json:"-"`
	// Reuse says what a reusing scheme does for it, if that is less than for the others.
	Reuse string `json:"-"`
	// Flags choose its variant of the template, and Note tells users about that.
	Flags []string `json:"-"`
	Note  string   `json:"-"`
	// Slow says that a call takes time in proportion to the size.
	Slow bool `json:"-"`
	// InlinesWords says that it keeps a value of one word in place.
	InlinesWords bool `json:"-"`
}

// Elements is a class of types, worded to follow "holds only".
type Elements string

const (
	Integers    Elements = "integers"
	Numbers     Elements = "integers or floats"
	PointerFree Elements = "types without pointers"
)

// Algorithms is the catalogue. Within a structure the fastest in ordinary use comes first, as
// docs/benchmarks.md has it, and the first that meets a spec is chosen.
var Algorithms = slices.Concat(collections, tools())

var collections = []Algorithm{
	{
		Structure: contract.Stack, Name: "treiber", Template: "stack/treiber",
		Schemes: contract.Schemes, Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "goroutines contend, or none may wait for another",
	},
	{
		Structure: contract.Stack, Name: "mutex", Template: "stack/mutex",
		Storage: "one slice", Progress: contract.Blocking,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "contention is rare, or memory per element matters",
	},
	{
		Structure: contract.Queue, Name: "spsc-ring", Template: "queue/spscring",
		Storage: "one ring buffer", Progress: contract.BoundedWaitFree,
		Producers: contract.Single, Consumers: contract.Single, Bounded: true,
		When: "one goroutine feeds one other, perhaps in batches",
	},
	{
		Structure: contract.Queue, Name: "spsc-linked", Template: "queue/spsclinked",
		Schemes: gcOnly, Storage: "segments of 256", Progress: contract.BoundedWaitFree,
		Producers: contract.Single, Consumers: contract.Single, Unbounded: true,
		When: "one goroutine feeds one other, with no bound",
	},
	{
		Structure: contract.Queue, Name: "segmented", Template: "queue/segmented",
		Schemes: []contract.Scheme{contract.GC, contract.Hazard, contract.Epoch}, Storage: "segments of 128", Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "you need no bound",
	},
	{
		Structure: contract.Queue, Name: "mpsc", Template: "queue/segmented",
		Schemes: gcOnly, Storage: "segments of 128", Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Single, Unbounded: true,
		When: "-race should report a second consumer",
	},
	{
		Structure: contract.Queue, Name: "ring", Template: "queue/ring",
		Storage: "one ring buffer", Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Bounded: true,
		When: "you need a bound",
	},
	{
		Structure: contract.Queue, Name: "michael-scott", Template: "queue/michaelscott",
		Schemes: contract.Schemes, Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "queues are many and short, or elements are large",
	},
	{
		Structure: contract.Queue, Name: "locked", Template: "queue/locked",
		Storage: "one ring buffer", Progress: contract.Blocking,
		Producers: contract.Multi, Consumers: contract.Multi, Bounded: true, Unbounded: true,
		When: "contention is rare, and memory matters",
	},
	{
		Structure: contract.Queue, Name: "two-lock", Template: "queue/twolock",
		Schemes: gcOnly, Progress: contract.Blocking,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "you want locks, and the two ends apart",
	},
	{
		Structure: contract.Queue, Name: "kogan-petrank", Template: "queue/koganpetrank",
		Schemes: gcOnly, Progress: contract.WaitFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "no call may starve, whatever that costs",
	},
	{
		Structure: contract.Deque, Name: "chase-lev", Template: "deque/chaselev",
		Schemes: gcOnly, Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "workers steal from each other",
	},
	{
		Structure: contract.Channel, Name: "spsc-ring", Template: "channel/mailbox", Over: "queue/spscring",
		Storage: "one ring buffer", Progress: contract.Blocking, Fairness: contract.FIFO,
		Producers: contract.Single, Consumers: contract.Single, Bounded: true,
		When: "one sender, one receiver, and a bound",
	},
	{
		Structure: contract.Channel, Name: "spsc-linked", Template: "channel/mailbox", Over: "queue/spsclinked",
		Schemes: gcOnly, Storage: "segments of 256", Progress: contract.Blocking, Fairness: contract.FIFO,
		Producers: contract.Single, Consumers: contract.Single, Unbounded: true,
		When: "one sender and one receiver",
	},
	{
		Structure: contract.Channel, Name: "segmented", Template: "channel/mailbox", Over: "queue/segmented",
		Schemes: gcOnly, Storage: "segments of 128", Progress: contract.Blocking, Fairness: contract.FIFO,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "senders must never wait for room",
	},
	{
		Structure: contract.Channel, Name: "mpsc", Template: "channel/mailbox", Over: "queue/segmented",
		Schemes: gcOnly, Storage: "segments of 128", Progress: contract.Blocking, Fairness: contract.FIFO,
		Producers: contract.Multi, Consumers: contract.Single, Unbounded: true,
		When: "-race should report a second receiver",
	},
	{
		Structure: contract.Channel, Name: "ring", Template: "channel/mailbox", Over: "queue/ring",
		Storage: "one ring buffer", Progress: contract.Blocking, Fairness: contract.FIFO,
		Producers: contract.Multi, Consumers: contract.Multi, Bounded: true,
		When: "you would use a buffered channel",
	},
	{
		Structure: contract.Set, Name: "buckets", Template: "set/hashset", Over: "map/buckets",
		Schemes: gcOnly, Progress: contract.Blocking, ReadProgress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		InlinesWords: true, When: "you would use a map with no values",
	},
	{
		Structure: contract.Set, Name: "split-ordered", Template: "set/hashset", Over: "map/splitordered",
		Schemes: gcOnly, Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "no writer may wait for another",
	},
	{
		Structure: contract.Set, Name: "harris-michael", Template: "set/harrismichael",
		Schemes: contract.Schemes, Ordered: true, Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		Slow: true, When: "it stays small, and must be sorted or reuse its nodes",
	},
	{
		Structure: contract.Map, Name: "buckets", Template: "map/buckets",
		Schemes: gcOnly, Progress: contract.Blocking, ReadProgress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		InlinesWords: true, When: "you would use sync.Map, or a map under a mutex",
	},
	{
		Structure: contract.Map, Name: "split-ordered", Template: "map/splitordered",
		Schemes: gcOnly, Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "no writer may wait for another",
	},
	{
		Structure: contract.OrderedMap, Name: "b-tree", Template: "orderedmap/btree",
		Schemes: gcOnly, Ordered: true, Progress: contract.Blocking, ReadProgress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "you need keys in order",
	},
	{
		Structure: contract.OrderedMap, Name: "skip-list", Template: "orderedmap/skiplist",
		Schemes: []contract.Scheme{contract.GC, contract.Epoch}, Ordered: true, Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		Reuse: "Removed nodes are reused by epochs. Values and shortcuts are still left to the collector.",
		When:  "no writer may wait for another",
	},
	{
		Structure: contract.OrderedMap, Name: "hand-over-hand", Template: "orderedmap/handoverhand",
		Schemes: gcOnly, Ordered: true, Progress: contract.Blocking,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		Slow: true, When: "keys come in random order, and values are large",
	},
	{
		Structure: contract.Pool, Name: "free-list", Template: "pool/freelist", Over: "stack/treiber",
		Schemes: []contract.Scheme{contract.Tagging, contract.GC}, Progress: contract.LockFree,
		Producers: contract.Multi, Consumers: contract.Multi, Unbounded: true,
		When: "spares must outlast a collection",
	},
}

var gcOnly = []contract.Scheme{contract.GC}

// For lists the algorithms of one structure, fastest first.
func For(structure contract.Structure) []Algorithm {
	return slices.DeleteFunc(slices.Clone(Algorithms), func(a Algorithm) bool {
		return a.Structure != structure
	})
}

// Names lists the names of the algorithms of one structure.
func Names(structure contract.Structure) []string {
	var names []string
	for _, a := range For(structure) {
		names = append(names, a.Name)
	}
	return slices.Compact(names)
}

// Capacity says whether the algorithm is bounded, unbounded or either.
func (a Algorithm) Capacity() string {
	switch {
	case a.Structure.IsTool() && !a.Bounded:
		return "-"
	case !a.Bounded:
		return "unbounded"
	case !a.Unbounded:
		return "bounded"
	}
	return "either"
}

// Reads is the progress of the operations that only read.
func (a Algorithm) Reads() contract.Progress { return cmp.Or(a.ReadProgress, a.Progress) }

// Guarantee words its progress, with its fairness or that of its reads.
func (a Algorithm) Guarantee() string {
	if a.Fairness != "" {
		return string(a.Progress) + ", " + string(a.Fairness)
	}
	if a.ReadProgress != "" {
		return string(a.Progress) + ", " + string(a.ReadProgress) + " reads"
	}
	return string(a.Progress)
}
