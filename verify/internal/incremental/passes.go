package incremental

import (
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"
)

// Code is a package that has been parsed with its comments.
type Code struct {
	Path      string
	Files     []*ast.File
	GoVersion string
	Sizes     types.Sizes
}

// passes runs the analyzers of one package, one after another.
type passes struct {
	Code
	fset         *token.FileSet
	sources      map[string][]byte
	dependencies []*dependency

	pkg         *types.Package
	info        *types.Info
	own         facts
	diagnostics []Diagnostic
}

func (p *passes) typeCheck(importer types.Importer) (errors []types.Error) {
	p.info = &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		Scopes:       map[ast.Node]*types.Scope{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
		FileVersions: map[*ast.File]string{},
	}
	config := types.Config{
		Importer:  importer,
		Sizes:     p.Sizes,
		GoVersion: p.GoVersion,
		Error:     func(err error) { errors = append(errors, err.(types.Error)) },
	}
	p.pkg, _ = config.Check(p.Path, p.fset, p.Files, p.info)
	return errors
}

// withRequired lists the analyzers and all that they require, each after its requirements.
func withRequired(analyzers []*analysis.Analyzer) (ordered []*analysis.Analyzer) {
	var add func([]*analysis.Analyzer)
	add = func(analyzers []*analysis.Analyzer) {
		for _, a := range analyzers {
			if !slices.Contains(ordered, a) {
				add(a.Requires)
				ordered = append(ordered, a)
			}
		}
	}
	add(analyzers)
	return ordered
}

func (p *passes) runAll(wanted []*analysis.Analyzer) error {
	p.own = facts{}
	results := map[*analysis.Analyzer]any{}
	for _, a := range withRequired(wanted) {
		pass := p.newPass(a)
		for _, required := range a.Requires {
			pass.ResultOf[required] = results[required]
		}
		if !slices.Contains(wanted, a) {
			pass.Report = func(analysis.Diagnostic) {}
		}
		var err error
		if results[a], err = a.Run(pass); err != nil {
			return fmt.Errorf("%s: %w", a.Name, err)
		}
	}
	return nil
}

func (p *passes) newPass(a *analysis.Analyzer) *analysis.Pass {
	return &analysis.Pass{
		Analyzer: a, Fset: p.fset, Files: p.Files, Pkg: p.pkg, TypesInfo: p.info, TypesSizes: p.Sizes,
		Module:   &analysis.Module{GoVersion: p.GoVersion},
		ResultOf: map[*analysis.Analyzer]any{},
		ReadFile: os.ReadFile,
		Report:   func(d analysis.Diagnostic) { p.diagnostics = append(p.diagnostics, p.place(a, d)) },

		ExportObjectFact:  func(object types.Object, fact analysis.Fact) { p.own.set(object, fact) },
		ExportPackageFact: func(fact analysis.Fact) { p.own.set(nil, fact) },
		ImportObjectFact:  func(object types.Object, fact analysis.Fact) bool { return p.factsOf(object.Pkg()).get(object, fact) },
		ImportPackageFact: func(pkg *types.Package, fact analysis.Fact) bool { return p.factsOf(pkg).get(nil, fact) },
		AllObjectFacts: func() (all []analysis.ObjectFact) {
			p.eachFact(a, func(_ *types.Package, object types.Object, fact analysis.Fact) {
				if object != nil {
					all = append(all, analysis.ObjectFact{Object: object, Fact: fact})
				}
			})
			return all
		},
		AllPackageFacts: func() (all []analysis.PackageFact) {
			p.eachFact(a, func(pkg *types.Package, object types.Object, fact analysis.Fact) {
				if object == nil {
					all = append(all, analysis.PackageFact{Package: pkg, Fact: fact})
				}
			})
			return all
		},
	}
}

func (p *passes) factsOf(pkg *types.Package) facts {
	if pkg == p.pkg {
		return p.own
	}
	if i := slices.IndexFunc(p.dependencies, func(d *dependency) bool { return d.types == pkg }); i >= 0 {
		return p.dependencies[i].facts
	}
	return nil
}

func (p *passes) eachFact(a *analysis.Analyzer, visit func(*types.Package, types.Object, analysis.Fact)) {
	for _, d := range append(slices.Clip(p.dependencies), &dependency{p.pkg, p.own}) {
		for _, kind := range a.FactTypes {
			for object, fact := range d.facts[reflect.TypeOf(kind)] {
				visit(d.types, object, fact)
			}
		}
	}
}

func (p *passes) place(a *analysis.Analyzer, d analysis.Diagnostic) Diagnostic {
	placed := Diagnostic{Check: a.Name, Position: p.fset.Position(d.Pos), Message: d.Message}
	if len(d.SuggestedFixes) == 0 {
		return placed
	}
	file, edits := p.fset.File(d.Pos), d.SuggestedFixes[0].TextEdits
	placed.Fix = &Fix{Message: d.SuggestedFixes[0].Message, File: file.Name(), Digest: sha256.Sum256(p.sources[file.Name()])}
	isGenerated := slices.ContainsFunc(p.Files, func(syntax *ast.File) bool { return p.fset.File(syntax.FileStart) == file && ast.IsGenerated(syntax) })
	if isGenerated || slices.ContainsFunc(edits, func(edit analysis.TextEdit) bool { return p.fset.File(edit.Pos) != file }) {
		return placed
	}
	for _, edit := range edits {
		placed.Fix.Edits = append(placed.Fix.Edits, Edit{file.Offset(edit.Pos), file.Offset(max(edit.Pos, edit.End)), string(edit.NewText)})
	}
	return placed
}
