package zerovalue

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/concgen/concgen/internal/annotation"
	"github.com/concgen/concgen/verify/analyzers/internal/annotated"
	"github.com/concgen/concgen/verify/analyzers/internal/program"
	"github.com/concgen/concgen/verify/analyzers/internal/report"
)

// Analyzer is the check.
var Analyzer = report.Ignorable(&analysis.Analyzer{
	Name:      "zerovalue",
	Doc:       report.Doc(docFile),
	Requires:  []*analysis.Analyzer{annotated.Analyzer, program.Analyzer},
	Run:       run,
	FactTypes: []analysis.Fact{new(constructor)},
})

// constructor is the fact that a type's zero value is unusable.
type constructor struct{ Name string }

func (*constructor) AFact()           {}
func (c *constructor) String() string { return "needs " + c.Name }

type checker struct {
	*program.Package
	pass     *analysis.Pass
	findings *report.Reporter
}

func run(pass *analysis.Pass) (any, error) {
	exportConstructors(pass)
	if len(pass.AllObjectFacts()) == 0 {
		return nil, nil
	}
	c := checker{program.Of(pass), pass, report.New(pass)}
	for instr := range c.Instructions() {
		if made, ok := instr.(*ssa.Alloc); ok {
			c.checkStored(made)
		} else if call := c.Call(instr); call.Func != nil && call.Func.Signature().Recv() != nil && len(call.Args) > 0 {
			c.checkReceiver(call)
		}
	}
	return nil, nil
}

// exportConstructors goes by what the generator writes: the type's comment, or the panic in its methods.
func exportConstructors(pass *analysis.Pass) {
	for _, a := range annotated.Of(pass).Annotations {
		if a.Verb != annotation.Type || a.ZeroReady {
			continue
		}
		name := a.Target.(*ast.TypeSpec).Name
		file := pass.Files[slices.IndexFunc(pass.Files, func(f *ast.File) bool { return declares(f, name.Pos()) })]
		if maker := cmp.Or(constructorInComment(file, a.Comment), constructorInPanic(file, name.Name)); maker != "" {
			pass.ExportObjectFact(pass.TypesInfo.Defs[name], &constructor{maker})
		}
	}
}

var saysItIsMade = regexp.MustCompile(`must\s+be\s+made\s+by\s+\[?(\w+)`)

func constructorInComment(file *ast.File, directive *ast.Comment) string {
	for _, group := range file.Comments {
		if slices.Contains(group.List, directive) {
			if match := saysItIsMade.FindStringSubmatch(group.Text()); match != nil {
				return match[1]
			}
		}
	}
	return ""
}

func constructorInPanic(file *ast.File, typeName string) string {
	for n := range ast.Preorder(file) {
		if text, ok := n.(*ast.BasicLit); ok {
			if rest, ok := strings.CutPrefix(text.Value, `"`+typeName+": not made by "); ok {
				return strings.TrimSuffix(rest, `"`)
			}
		}
	}
	return ""
}

// constructorFor returns the constructor that an address's type needs, unless the code is in the type's
// own file. A test is left alone too: if it uses a zero value by mistake, it fails by itself.
func (c checker) constructorFor(address ssa.Value, at ssa.Instruction) (*types.TypeName, string) {
	name := annotated.TypeName(address.Type())
	var needed constructor
	if name == nil || !program.IsPointer(address.Type()) || !c.pass.ImportObjectFact(name, &needed) || c.IsTest(at.Parent()) {
		return nil, ""
	}
	path := c.Enclosing(at.Pos())
	if len(path) == 0 {
		return nil, ""
	}
	file := path[len(path)-1].(*ast.File)
	if ast.IsGenerated(file) || declares(file, name.Pos()) || program.Outermost(at.Parent()).Name() == needed.Name {
		return nil, ""
	}
	return name, needed.Name
}

func declares(file *ast.File, pos token.Pos) bool { return file.FileStart <= pos && pos < file.FileEnd }

// hasFieldSet reports whether the package of a hand-written type fills in an object of it.
func hasFieldSet(object ssa.Value) bool {
	users := object.Referrers()
	return users != nil && slices.ContainsFunc(*users, func(user ssa.Instruction) bool {
		field, ok := user.(*ssa.FieldAddr)
		return ok && slices.ContainsFunc(*field.Referrers(), func(user ssa.Instruction) bool {
			_, isStore := user.(*ssa.Store)
			return isStore
		})
	})
}

// checkReceiver looks at a method call on a variable or a field that holds the structure itself.
func (c checker) checkReceiver(call program.Call) {
	receiver := c.Resolve(call.Args[0])
	name, maker := c.constructorFor(receiver, call.Instr)
	variable := c.Variable(receiver)
	if name == nil || variable == (program.Variable{}) || hasFieldSet(receiver) {
		return
	}
	variable.Element = false
	if variable.Object != nil && variable.Object.Pkg() != c.pass.Pkg || slices.ContainsFunc(c.Stores(variable), func(s program.Stored) bool { return !c.Place(s.Value).IsConstant() }) || c.isPassed(variable) {
		return
	}
	c.findings.Reportf(c.Pos(call.Instr), "%s is a zero %s, which is unusable, so this call fails; keep the pointer that %s returns", c.Subject(call, variable.Name()), name.Name(), maker)
}

// isPassed reports whether a variable's address is given to a function that assigns through it.
func (c checker) isPassed(variable program.Variable) bool {
	return program.Any(c.Instructions(), func(instr ssa.Instruction) bool {
		call := c.Call(instr)
		i := slices.IndexFunc(call.Args, func(argument ssa.Value) bool { return c.Variable(argument) == variable })
		return i >= 0 && call.Body != nil && i < len(call.Body.Params) && slices.ContainsFunc(*call.Body.Params[i].Referrers(), func(user ssa.Instruction) bool {
			store, ok := user.(*ssa.Store)
			return ok && store.Addr == call.Body.Params[i]
		})
	})
}

// checkStored looks at a new(T) or &T{} that is put away or returned, to be used elsewhere.
func (c checker) checkStored(made *ssa.Alloc) {
	if !made.Heap || made.Comment != "new" && made.Comment != "complit" {
		return
	}
	name, maker := c.constructorFor(made, made)
	if name == nil || hasFieldSet(made) || len(c.Stores(program.Variable{Local: made})) > 0 {
		return
	}
	if slices.ContainsFunc(*made.Referrers(), func(user ssa.Instruction) bool {
		if store, ok := user.(*ssa.Store); ok {
			variable, _ := store.Addr.(*ssa.Alloc)
			return c.Holds(variable) == nil
		}
		call := c.Call(user)
		_, isField := user.(*ssa.FieldAddr)
		return !isField && (call.Func == nil || call.Func.Signature().Recv() == nil || call.Args[0] != made)
	}) && !c.isPassed(program.Variable{Local: made}) {
		c.findings.Reportf(made.Pos(), "this makes a zero %s, which is unusable, so its methods fail; call %s", name.Name(), maker)
	}
}
