package gen

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"strings"

	"github.com/concgen/concgen/gen/internal/specialize"
	"github.com/concgen/concgen/internal/buildtag"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/structure"
)

// emitImplementations adds each job's implementation to the package, and judges
// the specs' types there, where they can refer to the generated ones.
func (f *folder) emitImplementations() error {
	for _, j := range f.jobs {
		if err := f.read(j); err != nil {
			return err
		}
	}
	if err := f.linkForTypes(); err != nil {
		return err
	}
	files, err := f.emitEach()
	if err != nil {
		return err
	}
	for _, v := range f.views {
		v.checker = v.check(f.jobs, files)
	}
	for _, j := range f.jobs {
		isOrdered := j.choice.Ordered || j.Structure.Set && j.description().IsSorted()
		if f.require(j, func(r *reading) bool { return r.code.Judge(r.checker, isOrdered) }) && j.unit != nil && !j.code().CheckCloning(j.traits) {
			j.readings = nil
		}
	}
	for _, j := range f.jobs {
		if !j.isRead() || j.emitted == nil {
			continue
		}
		f.accept(j, j.emitted, j.reach.code)
		if note := j.choice.UnusedScheme(j.Spec); note != "" {
			j.notef("%s", note)
		}
		j.noteCapacity()
	}
	return nil
}

// emitEach gives an implementation to each job that is fit for one.
func (f *folder) emitEach() (files []*ast.File, err error) {
	for _, j := range f.jobs {
		if !j.isRead() || j.unit == nil || !j.named {
			continue
		}
		imports := names.NewImports(f.declared, j.code().Free())
		result, err := f.specialize(j, j.code().Spell(imports), imports)
		if err != nil {
			return nil, err
		}
		f.checkTypeParams(j, result.Predeclared)
		j.emitted, err = f.emit(draft{name: j.fileName(), summary: j.summary() + ".", job: j, constraint: j.reach.code, imports: imports, declarations: result.Text})
		if err != nil {
			return nil, err
		}
		files = append(files, j.emitted.syntax)
	}
	return files, nil
}

func (f *folder) destination(imports *names.Imports) specialize.Destination {
	return specialize.Destination{Importer: f.host.scope.Importer, Declared: f.declared, Imported: f.imported, Imports: imports}
}

func (f *folder) specialize(j *job, e element.Spelled, imports *names.Imports) (*specialize.Result, error) {
	holes := []string{"{name}", j.Name.Value, "{new}", names.Constructor(j.Name.Value), "{notes}", j.typeNotes(), "{users}", j.choice.Users(), "{progress}", string(j.choice.Progress)}
	// A template that serves several algorithms claims the least, and the catalogue has the rest.
	switch claim := string(j.Structure.Value) + " progress="; {
	case j.choice.Over != "":
		holes = append(holes, claim+"blocking", claim+string(j.choice.Progress))
	case j.choice.Note != "" && j.choice.Fairness != "":
		holes = append(holes, claim+"blocking", claim+"blocking fairness="+string(j.choice.Fairness))
	}
	holes = append(holes, "{capacity}", fmt.Sprint(j.Capacity.Value.Fixed), "{participants}", fmt.Sprint(j.Participants.Value))
	if e.Hook == "" && j.declares(names.HookedConstructor(j.Name.Value)) {
		e.Hook = element.DefaultHook(j.Structure.Value, j.traits.Cloning, e.Type, imports)
	}
	if parts := j.traits.KeyParts; parts != nil && j.description().HasKeys() {
		e.KeyWords, e.KeyStrings = parts.Spell(e.Key, imports)
		maps.Copy(e.Free, imports.Names())
	}
	if j.choice.Scheme != "" {
		holes = append(holes, "reclamation=gc", "reclamation="+string(j.choice.Scheme))
	}
	result, err := specialize.Unit(j.unit, f.destination(imports), specialize.Options{
		Prefix:  names.Untitle(j.Name.Value),
		Public:  j.publicNames(),
		Element: &e,
		Holes:   strings.NewReplacer(holes...),
	})
	if err != nil {
		return nil, err
	}
	f.checkPredeclared(result.Predeclared)
	return result, nil
}

// typeNotes is the part of the type's doc comment that depends on the spec.
func (j *job) typeNotes() string {
	switch capacity := j.Capacity.Value; {
	case j.choice.Numbers:
		return fmt.Sprintf("It is for %d participants, numbered from 0, and one goroutine at a time may use each number. A number out of range panics. "+
			"It cannot be tried, since loads and stores cannot tell a lock that is held from a race that is lost. The zero value is unlocked. It must not be copied.", j.Participants.Value)
	case j.choice.Note != "":
		return j.choice.Note
	case j.choice.Scheme == contract.Tagging && j.Structure.Value.Is(structure.Keyed) && !j.traits.IntegerKey:
		return j.unit.SchemeNote + "\nAdding an element does allocate a copy of it, which is what makes stale reads safe."
	case j.choice.Scheme.Reuses():
		return cmp.Or(j.choice.Reuse, j.unit.SchemeNote)
	case j.Structure.Value.Is(structure.Keyed):
		return "Removed nodes are left to the garbage collector."
	case j.choice.Storage == "":
		return "Each element takes one allocation, which the garbage collector reclaims."
	case capacity.Runtime:
		return "It holds exactly as many elements as its constructor was told."
	case capacity.Bounded():
		return fmt.Sprintf("Its capacity is exactly %d.", capacity.Fixed)
	}
	return fmt.Sprintf("Its elements are in %s, and its memory grows and shrinks with their number.", j.choice.Storage)
}

// accept adds a job's file to the output, once the views that select it have checked it.
func (f *folder) accept(j *job, file *emitted, constraint buildtag.Constraint) {
	f.require(j, func(r *reading) bool {
		if r.selects(constraint) {
			f.checkCompiles(j.Name.Pos, r.view, file)
		}
		return true
	})
	f.output.Files = append(f.output.Files, file.File)
}

// checkCompiles blames concgen for an error only if the user has been told of none.
func (f *folder) checkCompiles(pos token.Position, v *view, file *emitted) {
	if errs := v.checker.ErrorsIn(file.syntax); len(errs) > 0 && len(*f.problems) == 0 {
		f.problems.Addf(pos, "the generated code would not compile (%v); this is a fault in concgen, so please report it with the spec", errs[0])
	}
}
