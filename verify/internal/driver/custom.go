package driver

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// dropUncallable leaves out the other methods whose calls do not compile, as when an argument's type
// is another package's own. declarations returns a file's, given some cases.
func (b *builder) dropUncallable(declarations func(cases string) string) {
	compiles := func(methods ...Method) bool {
		_, _, err := b.check(declarations(casesOf(methods)))
		return err == nil
	}
	if compiles(b.driver.Others...) {
		return
	}
	b.driver.Others = slices.DeleteFunc(b.driver.Others, func(m Method) bool {
		if compiles(m) {
			return false
		}
		const reason = "its arguments cannot be made in this package"
		if m.IsNamed {
			b.problems.Addf(b.listedAt(m.Name()), "%s cannot be called, since %s; add a method that calls it, and list that", m.Name(), reason)
		}
		b.driver.Omitted = append(b.driver.Omitted, Omission{m.Name(), reason})
		return true
	})
}

func (b *builder) listedAt(name string) token.Position {
	for _, listed := range b.Spec.Methods.Value {
		if listed.Name == name {
			return listed.Pos
		}
	}
	return b.Spec.Methods.Pos
}

// modelMaker declares ConcgenModel, which is like ConcgenNew for the spec's model.
func (b *builder) modelMaker() string {
	if !b.Model.Set {
		return ""
	}
	making := "__made := " + b.model + "\n_ = __made\n"
	file, _, err := b.check("func _() {\n" + making + "}")
	if err != nil {
		b.problems.Addf(b.Model.Pos, "%v; the model must be a Go expression in package %s", err, b.pkg.Name)
		return ""
	}
	assignment := file.Decls[len(file.Decls)-1].(*ast.FuncDecl).Body.List[0].(*ast.AssignStmt)
	made := b.checker.Info.TypeOf(assignment.Rhs[0])
	var methods []Method
	for _, own := range b.driver.Others {
		method := b.finder.Method(made, own.Name())
		if method == nil {
			b.problems.Addf(b.Model.Pos, `%s has no method %s; add it, or list the ones to call under "methods"`, types.TypeString(made, (*types.Package).Name), own.Name())
			continue
		}
		m, _ := b.callsOf(method, "__made")
		if !slices.Equal(m.Calls, own.Calls) || method.Signature().Results().Len() != own.Signature().Results().Len() {
			b.problems.Addf(b.Model.Pos, "the model's %s has type %s, and the implementation's has %s", own.Name(), briefly(method.Type()), briefly(own.Type()))
		}
		methods = append(methods, m)
	}
	b.driver.HasModel = true
	return b.maker("ConcgenModel", making, nil, nil, casesOf(methods))
}

func briefly(t types.Type) string { return types.TypeString(t, (*types.Package).Name) }

// checkCustom reports a type with nothing to call.
func (b *builder) checkCustom(made types.Type) {
	if len(b.driver.Others) > 0 || len(b.problems) > 0 {
		return
	}
	reasons := ""
	for _, omitted := range b.driver.Omitted {
		reasons += fmt.Sprintf("; not %s, since %s", omitted.Method, omitted.Reason)
	}
	b.blame("%s has no exported method that can be called%s", briefly(made), reasons)
}
