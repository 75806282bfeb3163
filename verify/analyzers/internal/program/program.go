// Package program gives the checks that need no annotations their view of a
// package: its SSA form, names for the places in memory, and who calls whom.
package program

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"sync"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/ctrlflow"
	"golang.org/x/tools/go/ssa"
)

// Analyzer's result is for [Of]. Unlike buildssa it builds nothing until asked, so
// the many packages that never synchronize cost little.
var Analyzer = &analysis.Analyzer{
	Name:       "program",
	Doc:        "build SSA form on demand",
	Requires:   []*analysis.Analyzer{ctrlflow.Analyzer},
	ResultType: reflect.TypeFor[func() *Package](),
	Run: func(pass *analysis.Pass) (any, error) {
		graphs := pass.ResultOf[ctrlflow.Analyzer].(*ctrlflow.CFGs)
		return sync.OnceValue(func() *Package { return build(pass, graphs) }), nil
	},
}

// Of returns the package of a pass that requires [Analyzer].
func Of(pass *analysis.Pass) *Package { return pass.ResultOf[Analyzer].(func() *Package)() }

// A Package does not change once built, so checks can share it.
type Package struct {
	// Functions are those with source, literals included.
	Functions []*ssa.Function
	Types     *types.Package

	files []*ast.File
	// bindings maps a captured variable to the original, and cells a variable that is
	// assigned only where it is declared to its value.
	bindings map[*ssa.FreeVar]ssa.Value
	cells    map[*ssa.Alloc]ssa.Value
	uses     map[*ssa.Function][]Use
	stores   func() map[Variable][]Stored
	// structs maps each struct to the type that spells it out.
	structs map[types.Type]*types.TypeName
}

func build(pass *analysis.Pass, graphs *ctrlflow.CFGs) *Package {
	whole := ssa.NewProgram(pass.Fset, 0)
	whole.SetNoReturn(graphs.NoReturn)
	for _, imported := range pass.Pkg.Imports() {
		whole.CreatePackage(imported, nil, nil, true)
	}
	built := whole.CreatePackage(pass.Pkg, pass.Files, pass.TypesInfo, false)
	built.Build()

	p := &Package{Types: pass.Pkg, files: pass.Files, bindings: map[*ssa.FreeVar]ssa.Value{}, cells: map[*ssa.Alloc]ssa.Value{}, uses: map[*ssa.Function][]Use{}}
	p.stores = sync.OnceValue(p.findStores)
	p.structs = declaredStructs(pass)
	p.add(built.Func("init"))
	for _, file := range pass.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				if object, ok := pass.TypesInfo.Defs[decl.Name].(*types.Func); ok {
					p.add(whole.FuncValue(object))
				}
			}
		}
	}
	for instr := range p.Instructions() {
		p.noteVariables(instr)
	}
	for instr := range p.Instructions() {
		p.noteUses(instr)
	}
	return p
}

func declaredStructs(pass *analysis.Pass) map[types.Type]*types.TypeName {
	structs := map[types.Type]*types.TypeName{}
	for _, file := range pass.Files {
		for _, decl := range file.Decls {
			decl, ok := decl.(*ast.GenDecl)
			if !ok || decl.Tok != token.TYPE {
				continue
			}
			for _, spec := range decl.Specs {
				spec := spec.(*ast.TypeSpec)
				name, _ := pass.TypesInfo.Defs[spec.Name].(*types.TypeName)
				if _, isStruct := spec.Type.(*ast.StructType); isStruct && name != nil {
					structs[name.Type().Underlying()] = name
				}
			}
		}
	}
	return structs
}

// Declaring returns the type that declares the fields of another. After "type B A" that is A for both,
// since a pointer to one converts to a pointer to the other. The name may be nil.
func (p *Package) Declaring(name *types.TypeName) *types.TypeName {
	if name == nil {
		return nil
	}
	return cmp.Or(p.structs[name.Type().Underlying()], name)
}

func (p *Package) add(f *ssa.Function) {
	if f != nil && len(f.Blocks) > 0 {
		p.Functions = append(p.Functions, f)
		for _, literal := range f.AnonFuncs {
			p.add(literal)
		}
	}
}

func (p *Package) noteVariables(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.MakeClosure:
		if literal := instr.Fn.(*ssa.Function); literal.Parent() != nil {
			for i, free := range literal.FreeVars {
				p.bindings[free] = instr.Bindings[i]
			}
		}
	case *ssa.Alloc:
		if store := onlyStore(instr); store != nil {
			p.cells[instr] = store.Val
		}
	}
}

// onlyStore returns the store that gives a variable the one value that it ever has.
func onlyStore(variable *ssa.Alloc) *ssa.Store {
	var only *ssa.Store
	for i, user := range *variable.Referrers() {
		if store, ok := user.(*ssa.Store); ok && store.Addr == variable && only == nil && store.Block() == variable.Block() {
			// A recursive literal captures its own variable before it is stored there.
			if _, isClosure := store.Val.(*ssa.MakeClosure); i == 0 || isClosure {
				only = store
			}
		}
	}
	if only == nil || !isOnlyRead(variable, only) {
		return nil
	}
	return only
}

func isOnlyRead(variable ssa.Value, except ssa.Instruction) bool {
	for _, user := range *variable.Referrers() {
		switch user := user.(type) {
		case *ssa.UnOp:
		case *ssa.MakeClosure:
			for i, bound := range user.Bindings {
				if bound == variable && !isOnlyRead(user.Fn.(*ssa.Function).FreeVars[i], nil) {
					return false
				}
			}
		default:
			if user != except {
				return false
			}
		}
	}
	return true
}

// Mentions reports whether the package uses a function for which matches is true.
func Mentions(pass *analysis.Pass, matches func(*types.Func) bool) bool {
	for _, object := range pass.TypesInfo.Uses {
		if fn, ok := object.(*types.Func); ok && matches(fn.Origin()) {
			return true
		}
	}
	return false
}

// Has reports whether the package has syntax for which matches is true.
func Has(pass *analysis.Pass, matches func(ast.Node) bool) bool {
	for _, file := range pass.Files {
		for n := range ast.Preorder(file) {
			if matches(n) {
				return true
			}
		}
	}
	return false
}
