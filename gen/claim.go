package gen

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/annotation"
	"github.com/concgen/concgen/internal/names"
	"github.com/concgen/concgen/internal/target"
)

const supportFile = "concgen_gen_test.go"

// The "_gen" also keeps a name such as JobsLinux or JobsTest from meaning anything to the go command.
func (j *job) fileName() string     { return names.Snake(j.Name.Value) + "_gen.go" }
func (j *job) testFileName() string { return names.Snake(j.Name.Value) + "_gen_test.go" }

// publicNames maps the exported names of an algorithm's template to the user's.
func (j *job) publicNames() map[string]string {
	name, api, constructor := j.Name.Value, j.description().API, cmp.Or(j.choice.Constructor, "New")
	public := map[string]string{
		cmp.Or(api.Template, api.Type): name,
		constructor:                    names.Constructor(name),
		constructor + "Masked":         names.MaskedConstructor(name),
		constructor + "Hooked":         names.HookedConstructor(name),
	}
	for part, suffix := range api.Parts {
		public[part] = name + suffix
	}
	for _, cause := range api.Errors {
		public["Err"+cause] = names.Error(name, cause)
	}
	return public
}

// declares reports whether the job's API has a name.
func (j *job) declares(name string) bool { return slices.Contains(j.api(), name) }

// api lists the names and methods that the job must have exactly.
func (j *job) api() []string {
	if j.unit == nil {
		return []string{j.Name.Value}
	}
	public := j.publicNames()
	var keys []string
	for _, key := range j.unit.API {
		owner, _, _ := strings.Cut(key, ".")
		// The rest are exported only for other templates, and are named like any helper.
		if name, isPublic := public[owner]; isPublic {
			keys = append(keys, name+key[len(owner):])
		}
	}
	return keys
}

// claimNames reserves every job's API before any helper is named.
func (f *folder) claimNames() {
	f.declared, f.imported = names.Set{}, names.Set{}
	holder := map[string]string{}
	for _, imported := range f.pkg.Imports(true) {
		for _, name := range f.namesBoundBy(imported) {
			f.imported[name] = true
			holder[name] = "the import at " + imported.Pos.String()
		}
	}
	for name, pos := range f.written {
		f.declared[name] = true
		holder[name] = "the declaration at " + pos.String()
	}
	for _, j := range f.jobs {
		if !j.named {
			continue
		}
		j.giveWay(holder)
		for _, key := range j.api() {
			if taken, ok := holder[key]; ok && j.named {
				f.problems.Addf(j.Name.Pos, "the name %s is taken by %s; rename one of them", key, taken)
				j.named = false
				f.refused = append(f.refused, key)
			}
		}
		for _, key := range j.api() {
			f.declared[key] = true
			holder[key] = cmp.Or(holder[key], "the spec "+j.File)
		}
	}
}

// giveWay leaves out each later method whose names are taken, so that the user's package still compiles.
func (j *job) giveWay(holder map[string]string) {
	if j.unit == nil {
		return
	}
	d, public := j.description(), j.publicNames()
	for _, op := range d.Operations {
		keys := append([]string{cmp.Or(d.API.Template, d.API.Type) + "." + op.Methods[0]}, op.Parts...)
		if !op.GivesWay || !slices.Contains(j.unit.API, keys[0]) {
			continue
		}
		wanted := []string{j.Name.Value + "." + op.Methods[0]}
		for _, part := range op.Parts {
			wanted = append(wanted, public[part])
		}
		if i := slices.IndexFunc(wanted, func(name string) bool { return holder[name] != "" }); i >= 0 {
			j.notef("%s is left out, since the name %s is taken by %s", op.Methods[0], wanted[i], holder[wanted[i]])
			j.leftOut = append(j.leftOut, keys...)
		}
	}
	j.unit.API = slices.DeleteFunc(j.unit.API, func(key string) bool { return slices.Contains(j.leftOut, key) })
}

func (f *folder) namesBoundBy(imported target.Import) []string {
	if imported.Name != "." {
		return []string{cmp.Or(imported.Name, f.host.scope.Importer.NameOf(imported.Path), target.LikelyName(imported.Path))}
	}
	pkg, err := f.host.scope.Importer.Import(imported.Path)
	if err != nil {
		return nil // the compiler will say so
	}
	return slices.DeleteFunc(pkg.Scope().Names(), func(name string) bool { return !token.IsExported(name) })
}

// checkPredeclared reports the user's declarations that hide what output needs.
// It goes by name, so as to cover tests and the files of other platforms.
func (f *folder) checkPredeclared(needed names.Set) {
	for name := range needed {
		if pos, ok := f.written[name]; ok {
			f.problems.Addf(pos, "this hides Go's own %s, which generated code needs; rename it, or generate into another package with --out", name)
		}
	}
}

// checkTypeParams reports the type parameters that hide what output needs.
func (f *folder) checkTypeParams(j *job, predeclared names.Set) {
	for name, pos := range j.code().Params {
		if predeclared[name] {
			f.problems.Addf(pos, "this type parameter hides Go's own %s, which generated code needs; rename it", name)
		} else if slices.Contains(j.api(), name) {
			f.problems.Addf(pos, "this type parameter hides the generated %s; rename one of them", name)
		}
	}
}

// claimFiles makes sure that writing would lose nothing.
func (f *folder) claimFiles() {
	wantedBy := map[string]string{supportFile: "the test support"}
	for _, j := range f.jobs {
		if !j.named {
			continue
		}
		if other, ok := wantedBy[j.testFileName()]; ok {
			f.problems.Addf(j.Name.Pos, "the file name %s is taken by %s; choose another name", j.testFileName(), other)
			continue
		}
		wantedBy[j.testFileName()] = "the spec " + j.File
		if name, other := f.madeByAnother(j); other != "" {
			f.problems.Addf(j.Name.Pos, "%s is made by the spec %s; choose another name, or delete the file if that spec's output now goes elsewhere",
				filepath.Join(f.dir, name), f.shorten(other))
			continue
		}
		f.checkReplaceable(j.Name.Pos, j.fileName(), j.Name.Value)
		if !j.Tests.Value.Off {
			f.checkReplaceable(j.Name.Pos, j.testFileName(), "")
		}
	}
}

// madeByAnother returns a file that a job wants, and the spec outside this run that still makes it.
func (f *folder) madeByAnother(j *job) (name, other string) {
	for _, e := range f.earlier {
		for _, claimant := range e.claimants {
			if f.jobFor(e.name) == j && !f.hasSpec(claimant) {
				return e.name, claimant
			}
		}
	}
	return "", ""
}

// checkReplaceable takes the name of the type that the file is to hold, if any.
func (f *folder) checkReplaceable(pos token.Position, name, typeName string) {
	path := filepath.Join(f.dir, name)
	if obstacle := obstacleAt(path, typeName); obstacle != "" {
		f.problems.Addf(pos, "%s %s", path, obstacle)
	}
}

func obstacleAt(path, typeName string) string {
	old, err := readExisting(path)
	switch {
	case err != nil:
		return fmt.Sprintf("cannot be replaced: %v; move it away", err)
	case !isOurs(old):
		return "was not generated by concgen, so it will not be overwritten; rename the file, or generate into another folder with --out"
	case typeName == "" || sourceOf(filepath.Dir(path), old) != "":
		return ""
	}
	// Without a record of its spec, only the type can show that the file is another's.
	fset := token.NewFileSet()
	syntax, err := parser.ParseFile(fset, path, old, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return ""
	}
	annotations, _ := annotation.Scan(fset, syntax)
	for _, a := range annotations {
		if declared, ok := a.Target.(*ast.TypeSpec); ok && a.Verb == annotation.Type {
			if declared.Name.Name == typeName {
				break // any later one is a part of it, such as a channel's queue
			}
			return fmt.Sprintf("holds the generated type %s; delete the file if you have renamed that type, or else choose another name", declared.Name.Name)
		}
	}
	return ""
}
