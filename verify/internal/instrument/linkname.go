package instrument

import (
	"fmt"
	"go/ast"
	"strings"
)

// runtimeHooks gives the bodies for functions that modules reach through a linkname directive.
// The parameters are p0, p1 and so on.
var runtimeHooks = map[string]string{
	"runtime.fastrand":    "hook.Random($site)",
	"runtime.fastrand64":  "hook.Random($site)",
	"runtime.fastrandu":   "hook.Random($site)",
	"runtime.cheaprand":   "hook.Random($site)",
	"runtime.cheaprand64": "hook.Random($site) >> 1",
	"runtime.rand":        "hook.Random($site)",
	"runtime.fastrandn":   "hook.RandomBelow($site, hook.Uint(p0))",
	"runtime.cheaprandn":  "hook.RandomBelow($site, hook.Uint(p0))",
	"runtime.nanotime":    "hook.Nanotime($site)",
	"runtime.nanotime1":   "hook.Nanotime($site)",
	"runtime.cputicks":    "hook.Nanotime($site)",

	"runtime.memhash":      "hook.Memhash($site, hook.Bare(p0), uintptr(p1), uintptr(p2))",
	"runtime.memhash32":    "hook.Memhash($site, hook.Bare(p0), uintptr(p1), 4)",
	"runtime.memhash64":    "hook.Memhash($site, hook.Bare(p0), uintptr(p1), 8)",
	"runtime.strhash":      "hook.Strhash(hook.Bare(p0), uintptr(p1))",
	"runtime.stringHash":   "hook.HashString(hook.Uint(p1), string(p0))",
	"runtime.bytesHash":    "hook.HashString(hook.Uint(p1), string(p0))",
	"runtime.nilinterhash": "hook.Hash(hook.Uint(p1), *(*interface{})(hook.Bare(p0)))",
	"runtime.efaceHash":    "hook.Hash(hook.Uint(p1), p0)",
	"runtime.typehash":     "hook.Typehash(hook.Bare(p0), hook.Bare(p1), uintptr(p2))",
	"reflect.typehash":     "hook.Typehash(hook.Bare(p0), hook.Bare(p1), uintptr(p2))",

	"runtime.procyield":    "",
	"runtime.osyield":      "",
	"runtime.goyield":      "",
	"sync.runtime_doSpin":  "",
	"sync.runtime_canSpin": "hook.False",

	"runtime.procPin":               "sim.CallSite($site).Pin()",
	"runtime.procUnpin":             "sim.CallSite($site).Unpin()",
	"sync.runtime_procPin":          "sim.CallSite($site).Pin()",
	"sync.runtime_procUnpin":        "sim.CallSite($site).Unpin()",
	"sync/atomic.runtime_procPin":   "sim.CallSite($site).Pin()",
	"sync/atomic.runtime_procUnpin": "sim.CallSite($site).Unpin()",
	"sync.runtime_Semacquire":       "hook.Queues($site, hook.Bare(p0), hook.Semacquire)",
	"sync.runtime_SemacquireMutex":  "hook.Queues($site, hook.Bare(p0), hook.Semacquire)",
	"sync.runtime_Semrelease":       "hook.Queues($site, hook.Bare(p0), hook.Semrelease)",
	"runtime.memmove":               "copy(hook.WriteAll($site, hook.BytesAt(hook.Bare(p0), uintptr(p2))), hook.ReadAll($site, hook.BytesAt(hook.Bare(p1), uintptr(p2))))",
	"runtime.memclrNoHeapPointers":  "hook.Slice($site, hook.BytesAt(hook.Bare(p0), uintptr(p1))).Clear()",
}

// linkname returns the go:linkname directive for a function of the file, and
// the body that stands in for its target.
func linkname(file *File, name string) (directive *ast.Comment, body string, modelled bool) {
	for _, group := range file.Syntax.Comments {
		for _, comment := range group.List {
			if words := strings.Fields(comment.Text); len(words) == 3 && words[0] == "//go:linkname" && words[1] == name {
				body, modelled = runtimeHooks[words[2]]
				return comment, body, modelled
			}
		}
	}
	return nil, "", false
}

// isExternal reports whether d is a function whose code cannot be seen.
func isExternal(d *declaration) bool {
	function, ok := d.Node.(*ast.FuncDecl)
	if !ok || function.Body != nil {
		return false
	}
	_, _, modelled := linkname(d.file, d.Name.Name)
	return !modelled
}

// external gives a body to a function that has none, if it is modelled.
func (r *rewriter) external(decl *ast.FuncDecl) string {
	_, body, modelled := linkname(r.file, decl.Name.Name)
	if !modelled {
		return r.text(decl)
	}
	body = strings.NewReplacer("$site", r.site(Other, decl.Name), "hook.", hookName, "sim.", simName).Replace(body)
	parameters, _ := r.numberedParameters(decl.Type)
	head := fmt.Sprintf("func %s(%s)", decl.Name.Name, parameters)
	if decl.Type.Results == nil {
		return head + " { " + body + " }"
	}
	result := r.text(decl.Type.Results.List[0].Type)
	return fmt.Sprintf("%s %s { return %s(%s) }", head, result, result, body)
}

// withoutStaleDirectives drops the directives that no longer hold of a user's functions.
func (r *rewriter) withoutStaleDirectives(text string) string {
	for _, decl := range r.file.Syntax.Decls {
		function, ok := decl.(*ast.FuncDecl)
		if !ok || function.Body != nil {
			continue
		}
		if directive, _, modelled := linkname(r.file, function.Name.Name); modelled {
			text = strings.Replace(text, directive.Text, "//", 1)
			text = strings.ReplaceAll(text, "\n//go:noescape", "\n//") // only an optimization, and not allowed with a body
		}
	}
	return strings.ReplaceAll(text, "\n//go:nosplit", "\n//")
}
