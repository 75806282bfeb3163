// Package driver writes the file through which a worker reaches the code under
// test: it makes a structure, and performs each model.Call on it.
package driver

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/bind"
	"github.com/concgen/concgen/internal/catalogue"
	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/target"
)

// A Driver is a file for the package under test.
type Driver struct {
	Source string
	// NeedsTests reports that it may use declarations in the package's tests.
	NeedsTests bool
	// Methods holds the structure's method for each operation that it has, and
	// then its handle's.
	Methods    map[string][]*types.Func
	HasHandles bool
	// HasZero reports that it also declares ConcgenZero, which starts from a zero value.
	HasZero bool
	// It may take contexts or participants' numbers, and may tell the worker of each release.
	Cancellable, Numbered, Releases bool
	// Others are the methods that it calls and the model lacks, and Omitted the exported ones that it
	// never calls.
	Others  []Method
	Omitted []Omission
	// HoldsAcrossCalls reports that one of those may return with a lock held.
	HoldsAcrossCalls bool
	// HasModel reports that it also declares ConcgenModel.
	HasModel bool
	// Notes say where less is checked than a user would expect.
	Notes []string
}

// builder holds what is known so far about one spec's code.
type builder struct {
	*spec.Spec
	description *structure.Description
	pkg         *target.Package
	scope       *element.Scope
	checker     *target.Checker
	imports     *names.Imports
	problems    spec.Problems
	driver      Driver

	expression, model, sample, keySample string
	// probe has the type of expression, if that needs a setting to compile.
	probe string
	// order is the function that sorts keys, if they are kept sorted. It may need a declaration.
	order, orderDeclaration string
	finder                  bind.Finder
	// imported holds the files of other packages, whose comments have been wanted.
	imported map[*types.Package]importedPackage
}

// New writes the driver for a spec whose code is in dir.
func New(ctx context.Context, s *spec.Spec, dir string) (*Driver, error) {
	b := &builder{Spec: s, description: s.Structure.Value.Description(), imported: map[*types.Package]importedPackage{}, driver: Driver{Methods: map[string][]*types.Func{}}}
	if err := b.load(ctx, dir); err != nil {
		return nil, err
	}
	if s.Implementation.Set {
		b.resolveHandWritten()
	} else {
		b.resolveGenerated()
	}
	if len(b.problems) == 0 && b.checkSize() {
		b.write(ctx)
	}
	return &b.driver, b.problems.Err()
}

func (b *builder) load(ctx context.Context, dir string) (err error) {
	if b.pkg, err = target.Open(dir, nil); err != nil {
		return err
	}
	if b.pkg.Name == "" {
		b.pkg.Name = b.pkg.NameWhereDeclared(b.Name.Value)
	}
	switch {
	case b.pkg.Name == "" && b.Implementation.Set:
		return fmt.Errorf("%s holds no Go package; put the spec beside the code, or name the code's folder with --out", dir)
	case b.pkg.Name == "":
		return fmt.Errorf(`%s holds no Go package; run "concgen new" first, or name the folder of its output with --out`, dir)
	case b.pkg.Module == nil:
		return fmt.Errorf(`%s is not in a module, which the checker needs in order to build it; run "go mod init" there`, dir)
	}
	b.driver.NeedsTests = b.needsTests()
	if b.scope, err = element.NewScope(ctx, b.pkg, b.driver.NeedsTests, []*spec.Spec{b.Spec}, []string{"cmp", "context"}); err != nil {
		return err
	}
	declared := names.Set{}
	for name := range b.pkg.Declarations() {
		declared[name] = true
	}
	b.scope.Declared, b.scope.Problems = declared, &b.problems
	b.checker = b.pkg.NewChecker(b.scope.Importer)
	b.imports = names.NewImports(declared, names.Set{"capacity": true, "totals": true})
	return nil
}

// needsTests reports whether the tests declare something that the spec names, or
// a method that could be an adapter.
func (b *builder) needsTests() bool {
	code := b.Implementation.Value.Text + " " + b.Sample.Value.Text + " " + b.KeySample.Value.Text + " " + b.Compare.Value.Text + " " + b.Model.Value.Text
	for key, pos := range b.pkg.Declarations() {
		if !strings.HasSuffix(pos.Filename, "_test.go") || IsGeneratedTest(pos.Filename) {
			continue
		}
		_, method, isMethod := strings.Cut(key, ".")
		isListed := slices.ContainsFunc(b.Spec.Methods.Value, func(m spec.Method) bool { return m.Name == method })
		if isMethod && b.Implementation.Set && (isListed || isStandardName(b.description, method)) || !isMethod && strings.Contains(code, key) {
			return true
		}
	}
	return false
}

// IsGeneratedTest reports whether a file is one of concgen's tests, which a worker
// never needs.
func IsGeneratedTest(path string) bool { return strings.HasSuffix(path, "_gen_test.go") }

func (b *builder) files() []*ast.File {
	files := b.pkg.Syntax(false)
	if b.driver.NeedsTests {
		files = append(files, b.pkg.Syntax(true)...)
	}
	return files
}

func (b *builder) resolveHandWritten() {
	b.checker.Add(b.files()...)
	b.expression = b.scope.SpellExpression(b.Spec, b.Implementation, b.imports)
	b.model = b.scope.SpellExpression(b.Spec, b.Model, b.imports)
	b.sample = b.scope.SpellExpression(b.Spec, b.Sample, b.imports)
	b.keySample = b.scope.SpellExpression(b.Spec, b.KeySample, b.imports)
	b.order = b.scope.SpellExpression(b.Spec, b.Compare, b.imports)
}

func (b *builder) resolveGenerated() {
	constructor := names.Constructor(b.Name.Value)
	if !b.scope.Declared[constructor] {
		b.problems.Addf(b.Name.Pos, `%s has no %s; run "concgen new" first, or name the folder of its output with --out`, b.pkg.Dir, constructor)
		return
	}
	if constraint, leftOut := b.pkg.LeftOut(constructor); leftOut {
		b.problems.Addf(b.Name.Pos, "%s is built only under %q, and the checker must run it; %s", b.Name.Value, constraint, constraint.Advice())
		return
	}
	code := b.scope.Resolve(b.Spec)
	if code == nil {
		return
	}
	// Keys must be kept in order if the spec gets an algorithm that promises that.
	chosen, _ := catalogue.Choose(b.Spec, nil, new(spec.Problems))
	isOrdered := chosen.Ordered || b.description.IsSorted()
	b.checker.Add(append(b.files(), code.Probe())...)
	if !code.Judge(b.checker, isOrdered) {
		return
	}
	instance, ok := code.Instantiate(b.checker, element.ForTraces)
	if !ok {
		return
	} else if instance == nil {
		b.problems.Addf(b.TypeParams.Pos, `no type arguments were found for %s; add a "sample", whose type gives them`, b.Name.Value)
		return
	}
	elements := instance.Spell(b.imports)
	b.sample = elements.Sample
	if b.KeySample.Set {
		b.keySample = instance.SpellKeys(b.imports).Sample
	}
	if isOrdered {
		b.order, b.orderDeclaration = instance.SpellOrder(b.imports, "ConcgenOrder")
	}
	isHooked := b.scope.Declared[names.HookedConstructor(b.Name.Value)]
	if isHooked {
		constructor = names.HookedConstructor(b.Name.Value)
	}
	b.driver.Releases = isHooked && b.description.Takes("release")
	b.expression = constructor + elements.Arguments + "(" + b.emitter().Arguments(b.Size().Runtime, isHooked) + ")"
	b.probe = "(*" + b.Name.Value + elements.Arguments + ")(nil)"
}

// check type-checks declarations in the package, and returns them with their
// first error.
func (b *builder) check(declarations string) (file *ast.File, text string, err error) {
	text = b.file(declarations)
	if file, err = parser.ParseFile(b.pkg.Fset, "driver.go", text, parser.SkipObjectResolution); err != nil {
		return nil, "", err
	}
	b.checker.Add(file)
	for _, fault := range b.checker.ErrorsIn(file) {
		if !fault.Soft {
			return nil, "", fmt.Errorf("%s", strings.Join(strings.Fields(fault.Msg), " "))
		}
	}
	return file, text, nil
}

// file puts declarations after the imports that they use.
func (b *builder) file(declarations string) string {
	used := names.Set{}
	for name := range b.imports.Names() {
		used[name] = strings.Contains(declarations, name+".")
	}
	return fmt.Sprintf("package %s\n\n%s\n%s", b.pkg.Name, b.imports.Declaration(used), declarations)
}

func (b *builder) blame(format string, args ...any) {
	pos := b.Name.Pos
	if b.Implementation.Set {
		pos = b.Implementation.Pos
	}
	b.problems.Addf(pos, format, args...)
}

// checkSize reports whether the spec of hand-written code says how large it is, if that matters.
func (b *builder) checkSize() bool {
	keys := b.description.Keys
	isGiven := keys.Size == "capacity" && b.Capacity.Value.Bounded() || keys.Size == "participants" && b.Participants.Set
	if b.Implementation.Set && keys.Size != "" && !isGiven {
		b.blame(`%s is missing; add a line such as "%s: 2"`, keys.SizeMeans, keys.Size)
	}
	return len(b.problems) == 0
}
