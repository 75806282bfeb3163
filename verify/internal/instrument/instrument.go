// Package instrument rewrites Go so that it reports to package hook.
//
// It edits text and keeps the line of every statement and call, so panics and traces point at the
// user's own files. Types do not change. Of a user's code, only the declarations that can run are
// rewritten, and the rest get a trap in case they run after all. The standard library is rewritten whole.
package instrument

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/verify/internal/protocol"
)

// A Package is one to rewrite.
type Package struct {
	Path  string
	Files []*File
	// Check fills in Types and Info. It is called only for packages that are reached.
	Check func() error
	Types *types.Package
	Info  *types.Info
	// Unreadable holds the places of errors in a package of the library, which is then of a newer Go.
	Unreadable []token.Pos
}

// A File is a parsed source file.
type File struct {
	Path   string
	Source []byte
	Syntax *ast.File
	// Output is the rewritten text. It is nil for a file of the library that needs no change.
	Output []byte
}

// A SiteKind says what a site is reported as.
type SiteKind int

const (
	Other SiteKind = iota
	Step           // a synchronizing operation
	Point          // a linearization point
)

// A Site is a place that the rewritten code names by number.
type Site struct {
	Kind     SiteKind
	Position token.Position
	Text     string
	// InWrapper reports that the site is all that its function does, so that the
	// caller says more about it.
	InWrapper bool
}

// A Constant is one that has been given a smaller value.
type Constant struct {
	Name string
	Was  string
	Now  int
}

// Options say what to instrument.
type Options struct {
	// SimPath is the import path of package sim.
	SimPath string
	// Driver is the file whose declarations are the roots. If it is nil, all declarations are.
	Driver *File
	// Private names types that it declares, whose fields no two goroutines share.
	Private []string
	// Operations are the subject's methods.
	Operations []*types.Func
	// Capacity, if not zero, is what a capacity constant with the value
	// FullCapacity becomes.
	Capacity, FullCapacity int
	// Shrink gives values to constants, named as "path.constant".
	Shrink map[string]int
}

// A Result describes the rewritten program.
type Result struct {
	// Sites is indexed by [protocol.Site].
	Sites  []Site
	Shrunk []Constant
	// CapacityShrunk reports whether a capacity constant was changed.
	CapacityShrunk bool
	// Unshrinkable says why not, for each of [Options.Shrink] that could not be changed.
	Unshrinkable map[string]string
	// DerivesContexts reports that the code calls package context, and so may tell its kinds apart.
	DerivesContexts bool
	// Annotations holds those of each operation that has any.
	Annotations map[*types.Func]Annotated
	// Faults are the malformed directives.
	Faults spec.Problems
}

type program struct {
	Options
	Result
	fset         *token.FileSet
	packages     map[string]*indexed
	declarations map[string]*declaration
}

func newProgram(fset *token.FileSet, options Options) *program {
	p := &program{Options: options, fset: fset, packages: map[string]*indexed{}, declarations: map[string]*declaration{}}
	p.Sites, p.Annotations = []Site{{}}, map[*types.Func]Annotated{}
	return p
}

// Program sets the Output of every file, for packages outside the standard library.
func Program(fset *token.FileSet, packages []*Package, options Options) (*Result, error) {
	p := newProgram(fset, options)
	var all []*indexed
	for _, pkg := range packages {
		all = append(all, p.index(pkg))
	}
	if err := p.findReachable(all); err != nil {
		return nil, err
	}
	p.findUnshrinkable()
	for _, pkg := range packages {
		for _, file := range pkg.Files {
			file.Output = p.rewriteFile(p.packages[pkg.Path], file)
		}
	}
	return &p.Result, nil
}

func (p *program) addSite(site Site) protocol.Site {
	p.Sites = append(p.Sites, site)
	return protocol.Site(len(p.Sites) - 1)
}
