package workspace

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"

	"github.com/concgen/concgen/internal/golist"
)

// blameAge explains an error in reading code that the go command has compiled.
func (p *Program) blameAge(err error) error {
	if rebuild := golist.RebuildFor(p.toolchain.release()); err != nil && rebuild != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return fmt.Errorf("%s: %w", cause, rebuild)
	}
	return err
}

// checkUses fails on the first use of a declaration whose type could not be read. The type checker
// is silent about those, and the instrumenter would miss what is done with them.
func (p *Program) checkUses(info *types.Info) error {
	var first *ast.Ident
	for id, object := range info.Uses {
		if isUnread(object) && (first == nil || id.Pos() < first.Pos()) {
			first = id
		}
	}
	if first == nil {
		return nil
	}
	return fmt.Errorf("%s: the type of %s is unknown", p.Fset.Position(first.Pos()), first.Name)
}

func isUnread(object types.Object) bool {
	switch object.(type) {
	case *types.Var, *types.Func, *types.Const, *types.TypeName:
		return strings.Contains(object.Type().Underlying().String(), types.Typ[types.Invalid].Name())
	}
	return false
}
