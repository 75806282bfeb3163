package protocol

import "strconv"

// A Site is a place in the instrumented source. Zero is nowhere. A positive site numbers one of
// the user's. A negative one is in the standard library: its low half is a hash, and its high half
// may say which [Place] it is.
type Site int64

// String is a placeholder, which the checker replaces with a file and a line.
func (s Site) String() string { return "‹" + strconv.FormatInt(int64(s), 10) + "›" }

// WithPlace returns a site of the library's with the index of its place.
func (s Site) WithPlace(index int) Site { return Site(-2-index)<<32 | s&(1<<32-1) }

// Place returns that index, or a negative number if it has none.
func (s Site) Place() int { return -2 - int(s>>32) }

// Position is a placeholder like a site's, for a file and a line.
func Position(file string, line int) string { return "‹" + file + ":" + strconv.Itoa(line) + "›" }

// A Place is where a site of the library's was reached.
type Place struct {
	// File and Line are the user's that led there, if any did, by calling Function.
	File     string
	Line     int
	Function string

	LibraryFile string
	LibraryLine int
}

// These are what a worker needs to know of its own stack frames.
const (
	// HookPath is the import path of package hook, as a part of the standard library.
	HookPath = "concgenhook"
	// DriverFile is the file that the checker adds to the package under test.
	DriverFile = "concgen_driver.go"
	// WrapperPrefix starts the name of a function that stands in for one of the runtime's.
	WrapperPrefix = "Concgen_"
)
