package gen

import (
	"fmt"
	"slices"

	"github.com/concgen/concgen/gen/internal/specialize"
	"github.com/concgen/concgen/gen/internal/testfile"
	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/element"
	"github.com/concgen/concgen/internal/names"
)

// emitTests adds the test support, and the tests of each job that has an
// implementation.
func (f *folder) emitTests() error {
	if slices.ContainsFunc(f.jobs, func(j *job) bool { return j.Sample.Set }) {
		f.checker.Add(f.pkg.Syntax(true)...)
	}
	support, err := f.emitSupport()
	if err != nil {
		return err
	}
	for _, j := range f.jobs {
		if j.code == nil {
			continue
		}
		instance, ok := j.code.Instantiate(f.checker, element.ForTests)
		if !ok || j.emitted == nil {
			continue
		}
		if err := f.emitTestFile(j, instance, support); err != nil {
			return err
		}
	}
	return nil
}

// emitSupport returns the names that the support's declarations were given.
func (f *folder) emitSupport() (map[string]string, error) {
	imports := names.NewImports(f.declared)
	result, err := specialize.Unit(f.support, f.destination(imports), specialize.Options{Prefix: "concgen"})
	if err != nil {
		return nil, err
	}
	f.checkPredeclared(result.Predeclared)
	file, err := f.emit(supportFile, "Support for the generated tests of this package.", imports, result.Text)
	if err != nil {
		return nil, err
	}
	f.checker.Add(file.syntax)
	f.accept(f.jobs[0], file)
	return result.Names, nil
}

// claimTwin returns a copy of a job, under a name that leaves all its API free.
func (f *folder) claimTwin(j *job) *job {
	twin, twinSpec := *j, *j.Spec
	twin.Spec = &twinSpec
	isTaken := func(key string) bool { return f.declared[key] || f.imported[key] }
	for tried := (names.Set{}); slices.ContainsFunc(twin.api(), isTaken); {
		twin.Name.Value = tried.Claim(names.Untitle(j.Name.Value) + "OfInt")
	}
	for _, key := range twin.api() {
		f.declared[key] = true
	}
	return &twin
}

func (f *folder) emitTestFile(j *job, instance *element.Instance, support map[string]string) error {
	imports := names.NewImports(f.declared, j.code.Free())
	subject := testfile.Subject{
		Name:           j.Name.Value,
		Type:           j.Name.Value,
		Structure:      j.Structure.Value,
		Capacity:       j.Capacity.Value,
		SingleProducer: j.choice.Producers == contract.Single,
		SingleConsumer: j.choice.Consumers == contract.Single,
		Reuses:         j.choice.scheme.Reuses(),
		Shrinks:        j.choice.scheme.Reuses() && j.choice.scheme != contract.Tagging,
		Batched:        slices.Contains(j.api(), j.Name.Value+".TryEnqueueBatch"),
	}
	report := Report{Spec: j.File, Summary: j.Name.Value + ": " + j.choice.describe(j.Spec)}
	if note := j.choice.unusedScheme(j.Spec); note != "" {
		report.Notes = append(report.Notes, note)
	}

	var twin string
	if instance == nil {
		// The type cannot be instantiated, but the algorithm can still be tested.
		copied := f.claimTwin(j)
		result, err := f.specialize(copied, element.Spelled{Type: "int"}, imports)
		if err != nil {
			return err
		}
		twin = result.Text
		subject.Type, subject.Elements = copied.Name.Value, element.Ints()
		subject.Elements.Caveat = fmt.Sprintf("no type arguments were found for %s, so the tests run on a copy of it for int", j.Name.Value)
		subject.Elements.Remedy = `add a "sample" to test the type itself`
	} else {
		subject.Elements = instance.Spell(imports)
	}
	if e := subject.Elements; e.Caveat != "" {
		report.Notes = append(report.Notes, e.Caveat+"; "+e.Remedy)
	}

	declarations, err := testfile.Declarations(subject, testfile.Scope{Declared: f.declared, Imported: f.imported, Imports: imports, Support: support})
	if err != nil {
		return err
	}
	summary := fmt.Sprintf("Tests of %s. CONCGEN_SOAK=5m makes each concurrent one run that long.", j.Name.Value)
	file, err := f.emit(j.testFileName(), summary, imports, declarations+twin)
	if err != nil {
		return err
	}
	f.checker.Add(file.syntax)
	f.accept(j, file)
	f.output.Reports = append(f.output.Reports, report)
	return nil
}
