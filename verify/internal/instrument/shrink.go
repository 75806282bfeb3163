package instrument

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"github.com/concgen/concgen/internal/annotation"
)

// shrink rewrites a declaration of constants, giving smaller values to those that are marked or listed.
func (r *rewriter) shrink(spec *ast.ValueSpec) (string, bool) {
	if _, isConstant := r.info.Defs[spec.Names[0]].(*types.Const); !isConstant {
		return "", false
	}
	return r.splice(spec, func(n ast.Node) string {
		value, _ := n.(ast.Expr)
		i := slices.Index(spec.Values, value)
		if i < 0 || r.pkg.isLibrary || r.Driver == nil {
			return r.text(n)
		}
		c := r.info.Defs[spec.Names[i]].(*types.Const)
		small, isShrunk := r.smallValue(spec, c)
		was := c.Val().String()
		if !isShrunk || was == fmt.Sprint(small) {
			return r.text(n)
		}
		if r.isListed {
			r.Shrunk = append(r.Shrunk, Constant{c.Name(), was, small})
		}
		// Multiplying by zero keeps the constant's type.
		return fmt.Sprintf("(%s)*0 + %d", r.text(n), small)
	}), true
}

func (r *rewriter) smallValue(spec *ast.ValueSpec, c *types.Const) (small int, ok bool) {
	if small, ok := r.Shrink[r.pkg.Path+"."+c.Name()]; ok && c.Parent() == c.Pkg().Scope() {
		return small, true
	} else if c.Name() != spec.Names[0].Name {
		return 0, false
	}
	if _, isCapacity := r.pkg.annotation(spec, annotation.Capacity); isCapacity && r.Capacity > 0 && c.Val().String() == fmt.Sprint(r.FullCapacity) {
		r.CapacityShrunk = r.CapacityShrunk || r.isListed
		return r.Capacity, true
	}
	a, marked := r.pkg.annotation(spec, annotation.Shrink)
	return a.Number, marked
}

// findUnshrinkable says what is wrong with each name in [Options.Shrink] that cannot be given its value.
func (p *program) findUnshrinkable() {
	p.Unshrinkable = map[string]string{}
	for name := range p.Shrink {
		if reason := p.whyNotShrink(name); reason != "" {
			p.Unshrinkable[name] = reason
		}
	}
}

func (p *program) whyNotShrink(name string) string {
	dot := strings.LastIndexByte(name, '.')
	path, own := name[:dot], name[dot+1:]
	d := p.declarations[name]
	switch {
	case p.packages[path] == nil:
		return fmt.Sprintf("the code does not import %s, or that is a standard package", path)
	case d == nil:
		return fmt.Sprintf("%s declares no %s at its top level", path, own)
	case !d.isListed:
		return "the code that is checked never uses it"
	}
	c, isConstant := d.pkg.Info.Defs[d.Name].(*types.Const)
	if !isConstant || constant.ToInt(c.Val()).Kind() != constant.Int {
		return "it is not a constant whole number"
	} else if d.Node.(*ast.ValueSpec).Values == nil {
		return "its declaration repeats the one before, and has no value of its own"
	}
	return ""
}
