// Package link joins template packages into one file, by syntax alone. The
// result still has the templates' names, and is generic in T, or in K and V.
package link

import (
	"fmt"
	"go/ast"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/source"
	"github.com/concgen/concgen/templates"
)

const (
	modulePath    = "github.com/concgen/concgen"
	vocabularyDir = "internal/reclaim"
)

// A Request names an algorithm and the variant of it that is wanted.
type Request struct {
	Template string
	Scheme   contract.Scheme // empty for an algorithm without nodes
	// Over is the template that takes the place of StandIn, which Template imports.
	Over, StandIn string
	// Flags choose among the variants. One written as NAME=VALUE gives a constant its value.
	Flags []string
	// Params are the type parameters of every declaration, such as "T any".
	Params []string
}

// A Unit is linked source.
type Unit struct {
	Text string
	// Imports are the standard packages that Text imports.
	Imports []string
	// API lists the exported names of the first package, as declaration keys.
	API []string
	// Mentioned, unless it is nil, holds every name that other files spell. Then the API's structs
	// keep only the fields that something uses.
	Mentioned map[string]bool
	// SchemeNote is the scheme's description for users.
	SchemeNote string
}

// Algorithm links an algorithm with a scheme and the parts that they import.
func Algorithm(r Request) (*Unit, error) {
	l, schemeDir, err := r.load()
	if err != nil {
		return nil, err
	}
	flags := l.flags
	files, err := l.parse(flags)
	if err != nil {
		return nil, err
	}
	unit := &Unit{Imports: l.standard, API: l.exported(files)}
	generic := l.override(files)
	for i, f := range files {
		if r.Scheme.Reuses() && l.parts[i].dir == schemeDir && f.AST.Doc != nil {
			_, unit.SchemeNote, _ = strings.Cut(f.AST.Doc.Text(), "\n\n")
		}
		l.unifyTypeParams(f, generic, r.Params)
		l.unqualify(f)
		setValues(f, flags)
	}
	unit.Text, err = simplify(l.join(l.arrange(files)), flags)
	return unit, err
}

// Variant returns the files that a request links, relative to the templates' folder, and the
// build tags under which the go command chooses the same ones.
func Variant(r Request) (files, tags []string, err error) {
	l, _, err := r.load()
	if err != nil {
		return nil, nil, err
	}
	for _, p := range l.parts {
		files = append(files, p.file)
	}
	return files, l.flags.tags(), nil
}

// load gathers the parts of the variant that is wanted, and says which package is its scheme.
func (r Request) load() (l *loader, schemeDir string, err error) {
	l = &loader{sources: templates.Sources(), rootPath: modulePath + "/templates", flags: flagSet{}}
	roots := []string{"internal/" + r.Template}
	if r.Over != "" {
		roots = append(roots, "internal/"+r.Over)
	}
	if r.Over != r.StandIn {
		l.loaded = []string{"internal/" + r.StandIn}
	}
	schemeDir = vocabularyDir
	if r.Scheme.Reuses() {
		schemeDir += "/" + string(r.Scheme)
		// An algorithm may keep a form of the scheme that is its own.
		own := path.Join(roots[0], string(r.Scheme))
		if _, err := fs.Stat(l.sources, own); err == nil {
			schemeDir = own
		}
		roots = append(roots, schemeDir)
	}
	// The flags decide which files are read, so they must all be known first.
	l.flags.add(r.Flags...)
	var setters []string
	for _, dir := range slices.Concat(roots, []string{schemeDir}) {
		setters = append(setters, mainFile(dir))
		text, err := l.read(mainFile(dir))
		if err != nil {
			return nil, "", err
		}
		l.flags.collect(text)
	}
	if err := l.load(roots...); err != nil {
		return nil, "", err
	}
	return l, schemeDir, l.checkSetters(setters)
}

// checkSetters rejects a flag that is set too late to count. The vocabulary's own flags are
// those of the gc scheme, and the other schemes do without them.
func (l *loader) checkSetters(setters []string) error {
	for _, p := range l.parts {
		if p.dir != vocabularyDir && !slices.Contains(setters, p.file) && strings.Contains(p.text, setDirective) {
			return fmt.Errorf("%s sets a flag; only the main file of an algorithm or a scheme can", p.file)
		}
	}
	return nil
}

func (l *loader) parse(flags flagSet) ([]*source.File, error) {
	files := make([]*source.File, len(l.parts))
	for i, p := range l.parts {
		text, err := flags.keepRegions(p)
		if err != nil {
			return nil, err
		}
		if files[i], err = source.Parse(p.file, flags.declareRoles(text)); err != nil {
			return nil, err
		}
	}
	return files, nil
}

func (l *loader) exported(files []*source.File) []string {
	var keys []string
	for i, f := range files {
		for _, d := range source.Declarations(f.AST) {
			_, isHole := d.Directive(holeDirective)
			_, isValue := d.Directive(valueDirective)
			if l.parts[i].dir == l.parts[0].dir && !isHole && !isValue && d.Name.IsExported() && (d.Receiver == "" || ast.IsExported(d.Receiver)) {
				keys = append(keys, d.Key())
			}
		}
	}
	return keys
}

// override drops the words of the vocabulary that the scheme has redeclared. It
// returns every type and function that is left, and whether it is generic.
func (l *loader) override(files []*source.File) (generic map[string]bool) {
	generic = map[string]bool{}
	for i, f := range files {
		for _, d := range source.Declarations(f.AST) {
			if _, redeclared := generic[d.Key()]; redeclared && l.parts[i].dir == vocabularyDir {
				f.DeleteLines(d.Group)
			} else if _, isValue := d.Node.(*ast.ValueSpec); !isValue {
				generic[d.Key()] = d.TypeParams() != nil
			}
		}
	}
	return generic
}

// ownName returns the name in x, if x is "name" or "linkedPackage.name".
func (l *loader) ownName(x ast.Node) (string, bool) {
	switch x := x.(type) {
	case *ast.Ident:
		return x.Name, true
	case *ast.SelectorExpr:
		if qualifier, ok := x.X.(*ast.Ident); ok && l.isQualifier(qualifier.Name) {
			return x.Sel.Name, true
		}
	}
	return "", false
}

func (l *loader) unqualify(f *source.File) {
	// A variable may share its name with a package that this file does not import.
	imports := func(qualifier ast.Expr) bool {
		return slices.ContainsFunc(f.AST.Imports, func(spec *ast.ImportSpec) bool {
			return strings.HasSuffix(spec.Path.Value, "/"+f.Text(qualifier)+`"`)
		})
	}
	f.Inspect(func(n, _ ast.Node) bool {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if name, own := l.ownName(selector); own && imports(selector.X) {
				f.Replace(selector, name)
			}
		}
		return true
	})
}

// unifyTypeParams gives everything that is generic the same parameters. One output has
// one kind of node, N, and one kind of guard, G, so nothing is lost.
func (l *loader) unifyTypeParams(f *source.File, generic map[string]bool, params []string) {
	var names []string
	for _, param := range params {
		names = append(names, strings.Fields(param)[0])
	}
	arguments := "[" + strings.Join(names, ", ") + "]"
	meanings := map[string]string{"N": "node" + arguments, "G": "Guard" + arguments}
	if !slices.Contains(names, "K") {
		meanings["K"] = names[0] // elements that are kept in order are compared as keys are
	}
	if !slices.Contains(names, "V") {
		meanings["V"] = "struct{}" // a set's map has no values
	}
	for _, d := range source.Declarations(f.AST) {
		if own := d.TypeParams(); own != nil {
			f.Replace(own, "["+strings.Join(params, ", ")+"]")
		}
	}
	f.Inspect(func(n, parent ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && meanings[id.Name] != "" && !source.IsSelected(id, parent) {
			f.Replace(id, meanings[id.Name])
		}
		name, _ := l.ownName(source.Indexed(n))
		isGeneric, declared := generic[name]
		if isGeneric {
			name += arguments
		}
		if declared {
			f.Replace(n, name)
		}
		return !declared
	})
}

func setValues(f *source.File, flags flagSet) {
	for _, d := range source.Declarations(f.AST) {
		if _, ok := d.Directive(valueDirective); ok && flags.has(d.Name.Name) {
			f.Replace(d.Node.(*ast.ValueSpec).Values[0], flags[d.Name.Name])
		}
	}
}
