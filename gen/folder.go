package gen

import (
	"cmp"
	"fmt"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/concgen/concgen/gen/internal/link"
	"github.com/concgen/concgen/internal/catalogue"
	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/internal/target"
)

// An order is what a request wants of one output folder.
type order struct {
	dir   string
	specs []*spec.Spec
	// searched holds the real paths of the folders whose specs would all be among those.
	searched []string
	prune    bool
}

// A folder is one attempt to fill an order.
type folder struct {
	order
	output   *Output
	problems *spec.Problems

	earlier  []*earlier
	orphans  []*earlier // among those
	pkg      *target.Package
	host     *view
	views    []*view
	written  map[string]token.Position // the declarations in the files that stay
	declared names.Set                 // package-level names and methods, the user's and ours
	imported names.Set                 // the names that the package's files import
	refused  []string                  // the names that a job must have, and found taken
	jobs     []*job
	support  support
}

// A job is one spec on its way to becoming files. A stage that finds a problem
// leaves its result unset, and later stages do what they can without it.
type job struct {
	*spec.Spec
	named          bool // the spec's name is valid and free
	choice         catalogue.Choice
	traits         element.Traits
	unit           *link.Unit
	reach          reach
	unbuildable    bool // its reach is empty
	readings       []*reading
	emitted, tests *emitted
	notes          []string
	// leftOut holds the names in the template that have given way to the user's.
	leftOut []string
}

func (j *job) notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(j.notes, note) {
		j.notes = append(j.notes, note)
	}
}

// fill generates the order's specs, together with any rivals.
func (o order) fill() (*folder, error) {
	f, err := o.attempt()
	for latest := f; err == nil; {
		rivals := latest.rivals()
		if len(rivals) == 0 {
			break
		}
		o.specs = slices.Concat(o.specs, rivals)
		latest, err = o.attempt()
		// A rival's own problems are for its own run to report.
		if len(*latest.problems) == 0 {
			f = latest
		}
	}
	return f, err
}

func (o order) attempt() (*folder, error) {
	for {
		f := &folder{order: o, output: &Output{}, problems: &spec.Problems{}, earlier: readEarlier(o.dir)}
		err := f.generate()
		// Another run may have removed a file just as this one came to read it.
		if err == nil || fingerprintOf(f.earlier) == fingerprintOf(readEarlier(o.dir)) {
			return f, err
		}
	}
}

func (f *folder) generate() error {
	for _, s := range f.specs {
		f.jobs = append(f.jobs, &job{Spec: s, named: s.Name.Set})
	}
	given := slices.Clone(f.jobs)
	// Where two jobs want one name the first gets it, so their order must be the same in every run.
	slices.SortStableFunc(f.jobs, func(a, b *job) int { return cmp.Compare(a.fileName(), b.fileName()) })
	f.findLeftovers()
	if len(f.jobs) == 0 && !f.tidySupport() {
		return nil
	}
	for _, j := range f.jobs {
		if err := f.choose(j); err != nil {
			return err
		}
	}
	if err := f.load(); err != nil {
		return err
	}
	f.claimNames()
	f.claimFiles()
	f.constrain()
	if err := f.emitImplementations(); err != nil {
		return err
	}
	if err := f.emitTests(); err != nil {
		return err
	}
	for _, j := range given {
		if j.emitted != nil {
			f.output.Reports = append(f.output.Reports, Report{Spec: j.File, Summary: j.summary(), Notes: j.notes})
		}
	}
	return nil
}

func (j *job) summary() string { return j.Name.Value + ": " + j.choice.Describe(j.Spec) }

// load reads the package, without the files that are replaced or stale.
func (f *folder) load() (err error) {
	replaced := names.Set{supportFile: !isForeign(filepath.Join(f.dir, supportFile))}
	for _, e := range f.earlier {
		replaced[e.name] = replaced[e.name] || f.isStale(e)
	}
	for _, j := range f.jobs {
		if j.named {
			// A file that must stay still declares the user's types.
			for _, name := range []string{j.fileName(), j.testFileName()} {
				replaced[name] = !isForeign(filepath.Join(f.dir, name))
			}
		}
	}
	if f.pkg, err = target.Open(f.dir, replaced); err != nil {
		return err
	}
	f.checkGoVersion()
	f.choosePackageName()
	f.written = f.pkg.Declarations()
	_, hidesRecover := f.written["recover"]
	if f.support.Unit, err = link.TestSupport(hidesRecover); err != nil {
		return err
	}
	f.host, err = f.openView(nil)
	return err
}

func (f *folder) checkGoVersion() {
	m := f.pkg.Module
	if m == nil || m.IsRecentEnough() {
		return
	}
	has := "go " + m.GoVersion
	if m.GoVersion == "" {
		has = "no go directive"
	}
	f.problems.Addf(m.GoPos, `the module has %s, and generated code needs go %s or later; run "go mod edit -go=%[2]s"`, has, target.OldestGo)
}

func (f *folder) choosePackageName() {
	// The package may have no file that is built here.
	if f.pkg.Name == "" && f.pkg.IsProgramElsewhere() {
		f.pkg.Name = "main"
	}
	for _, j := range f.jobs {
		for _, name := range element.PlainNames(j.Spec) {
			if f.pkg.Name == "" {
				f.pkg.Name = f.pkg.NameWhereDeclared(name)
			}
		}
	}
	for _, j := range f.jobs {
		if !j.Package.Set {
			continue
		}
		if strings.HasSuffix(j.Package.Value, "_test") {
			f.problems.Addf(j.Package.Pos, `package %s would be taken for a package of tests; drop the "_test"`, j.Package.Value)
		} else if f.pkg.Name = cmp.Or(f.pkg.Name, j.Package.Value); f.pkg.Name != j.Package.Value {
			f.problems.Addf(j.Package.Pos, "package %s cannot go in %s, which holds package %s; remove the key, or choose another folder with --out",
				j.Package.Value, f.dir, f.pkg.Name)
		}
	}
	// Generated files alone may hold the name, as those of a program under a constraint do.
	for _, e := range f.otherTests() {
		if f.pkg.Name == "" {
			f.pkg.Name = e.parse().Name.Name
		}
	}
	if f.pkg.Name != "" {
		return
	}
	absolute, _ := filepath.Abs(f.dir)
	f.pkg.Name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' {
			return r
		}
		return -1
	}, filepath.Base(absolute))
	if !token.IsIdentifier(f.pkg.Name) || f.pkg.Name == "_" || strings.HasSuffix(f.pkg.Name, "_test") {
		if len(f.specs) > 0 && !f.specs[0].Package.Set && !f.specs[0].Package.Invalid {
			f.problems.Addf(f.specs[0].Package.Pos, `the folder's name, %q, cannot be a package name; add a key such as "package: queues"`, filepath.Base(absolute))
		}
		f.pkg.Name = "unnamed"
	}
}
