package incremental

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/parser"
	"go/scanner"
	"go/types"
	"maps"
	"os"
	"slices"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

// A unit is one package, or its variant for a test.
type unit struct {
	*run
	pkg     *packages.Package
	imports map[string]*unit // by the path in the source
	isRoot  bool

	// done is closed once the fields below are set.
	done   chan struct{}
	output output
	// digest covers the output that importers see, and that of every dependency.
	digest Digest
	// errors are the package's own. isBroken is set for a dependency's too.
	errors   []packages.Error
	isBroken bool
	failure  error

	decoded func() (*dependency, error)
}

// An output is what the cache keeps of a unit.
type output struct {
	Export, Facts []byte
	Diagnostics   []Diagnostic
}

// A dependency is a unit's output as its importers use it. They share it, and never change it.
type dependency struct {
	types *types.Package
	facts facts
}

func newUnit(r *run, pkg *packages.Package, earlier map[*packages.Package]*unit) *unit {
	u := &unit{run: r, pkg: pkg, imports: map[string]*unit{}, done: make(chan struct{})}
	for path, imported := range pkg.Imports {
		u.imports[path] = earlier[imported]
	}
	u.decoded = sync.OnceValues(u.decode)
	return u
}

func (u *unit) complete() {
	defer close(u.done)
	importDigests := sha256.New()
	for _, path := range slices.Sorted(maps.Keys(u.imports)) {
		imported := u.imports[path]
		<-imported.done
		u.isBroken = u.isBroken || imported.isBroken
		fmt.Fprintf(importDigests, "%q %q %x\n", path, imported.pkg.PkgPath, imported.digest)
	}
	if u.pkg.PkgPath == "unsafe" {
		return
	}
	u.workers <- struct{}{}
	defer func() { <-u.workers }()

	if err := u.produce(Digest(importDigests.Sum(nil))); err != nil {
		u.failure = fmt.Errorf("%s: %w", u.pkg.ID, err)
	}
	u.isBroken = u.isBroken || len(u.errors) > 0 || u.failure != nil
	u.digest = sha256.Sum256(slices.Concat(importDigests.Sum(nil), u.output.Export, u.output.Facts))
}

// produce sets the output, from the cache if it can.
func (u *unit) produce(imports Digest) error {
	// The key and the syntax come from one reading, since an editor may save at any time.
	sources := make([][]byte, len(u.pkg.CompiledGoFiles))
	for i, name := range u.pkg.CompiledGoFiles {
		var err error
		if sources[i], err = os.ReadFile(name); err != nil {
			u.errors = append(u.errors, packages.Error{Msg: err.Error()})
			return nil
		}
	}
	key := u.key(imports, sources)
	if !u.isBroken && len(u.pkg.Errors) == 0 && u.cache.get(key, &u.output) {
		return nil
	}

	p := u.parse(sources)
	defer func() {
		for _, file := range p.Files {
			u.fset.RemoveFile(u.fset.File(file.FileStart))
		}
	}()
	// After a syntax error or a broken import, the type checker only adds noise.
	if len(u.errors) == 0 {
		u.errors = u.pkg.Errors
	}
	if len(u.errors) > 0 || u.isBroken {
		return nil
	}
	if err := u.analyze(p); err != nil || len(u.errors) > 0 {
		return err
	}
	u.cache.put(key, u.output)
	return nil
}

func (u *unit) key(imports Digest, sources [][]byte) Digest {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %v %q %v %x\n", u.pkg.PkgPath, u.isRoot, u.goVersion(), u.pkg.TypesSizes, imports)
	for _, check := range u.checks {
		fmt.Fprintln(hash, check.Name)
	}
	for i, name := range u.pkg.CompiledGoFiles {
		fmt.Fprintf(hash, "%q %x\n", name, sha256.Sum256(sources[i]))
	}
	return Digest(hash.Sum(nil))
}

func (u *unit) goVersion() string {
	if u.pkg.Module == nil || u.pkg.Module.GoVersion == "" {
		return ""
	}
	return "go" + u.pkg.Module.GoVersion
}

func (u *unit) parse(sources [][]byte) *passes {
	p := &passes{fset: u.fset, Code: Code{Path: u.pkg.PkgPath, GoVersion: u.goVersion(), Sizes: u.pkg.TypesSizes}, sources: map[string][]byte{}}
	for i, name := range u.pkg.CompiledGoFiles {
		file, err := parser.ParseFile(u.fset, name, sources[i], parser.ParseComments|parser.SkipObjectResolution)
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			for _, e := range list {
				u.errors = append(u.errors, packages.Error{Pos: e.Pos.String(), Msg: e.Msg, Kind: packages.ParseError})
			}
			continue
		}
		p.Files, p.sources[name] = append(p.Files, file), sources[i]
	}
	return p
}

func (u *unit) analyze(p *passes) (err error) {
	if p.dependencies, err = u.dependencies(); err != nil {
		return err
	}
	for _, e := range p.typeCheck(u) {
		u.errors = append(u.errors, packages.Error{Pos: u.fset.Position(e.Pos).String(), Msg: e.Msg, Kind: packages.TypeError})
	}
	if len(u.errors) > 0 {
		return nil
	}
	wanted := u.checks
	if !u.isRoot {
		wanted = slices.DeleteFunc(withRequired(u.checks), func(a *analysis.Analyzer) bool { return len(a.FactTypes) == 0 })
	}
	if err := p.runAll(wanted); err != nil {
		return err
	}
	if u.isRoot {
		u.output.Diagnostics = p.diagnostics
	}
	var export bytes.Buffer
	if err := gcexportdata.Write(&export, u.fset, p.pkg); err != nil {
		return err
	}
	u.output.Export = export.Bytes()
	u.output.Facts, err = p.own.encode(factTypes(u.checks))
	return err
}

// Import makes a unit the importer of its own files.
func (u *unit) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	imported := u.imports[path]
	if imported == nil {
		return nil, fmt.Errorf("the go command did not list %s", path)
	}
	d, err := imported.decoded()
	if err != nil {
		return nil, err
	}
	return d.types, nil
}

// dependencies decodes all that the unit imports, directly or not, in a fixed order.
func (u *unit) dependencies() (all []*dependency, err error) {
	seen := map[*unit]bool{}
	for queue := []*unit{u}; len(queue) > 0; queue = queue[1:] {
		for _, path := range slices.Sorted(maps.Keys(queue[0].imports)) {
			if next := queue[0].imports[path]; !seen[next] && path != "unsafe" {
				d, err := next.decoded()
				if err != nil {
					return nil, err
				}
				seen[next], queue, all = true, append(queue, next), append(all, d)
			}
		}
	}
	return all, nil
}

// decode reads the dependencies first. Export data repeats whatever it uses of theirs, and the
// reader then finds each such object in place, so it changes no package but its own.
func (u *unit) decode() (*dependency, error) {
	dependencies, err := u.dependencies()
	if err != nil {
		return nil, err
	}
	byPath := map[string]*types.Package{}
	for _, d := range dependencies {
		byPath[d.types.Path()] = d.types
	}
	pkg, err := gcexportdata.Read(bytes.NewReader(u.output.Export), u.fset, byPath, u.pkg.PkgPath)
	if err != nil {
		return nil, err
	}
	facts, err := decodeFacts(u.output.Facts, pkg, factTypes(u.checks))
	return &dependency{pkg, facts}, err
}
