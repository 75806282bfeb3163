package spec

import (
	"errors"
	"fmt"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/concgen/concgen/internal/structure"
)

// A Method is one entry of the methods list.
type Method struct {
	Name string
	Pos  token.Position
}

// A Shrink is a constant that the checker gives another value.
type Shrink struct {
	// Constant is as in "example.com/ring.segmentSize".
	Constant string
	Value    int
	Pos      token.Position
}

// checkerKeys are about code that is only checked, and so go with an implementation.
var checkerKeys = []string{"model", "methods", "shrink"}

var methodSchema = object{"type": "string", "pattern": "^" + identifierStart + identifierTail + "$"}

var methodsForm = form[[]Method]{
	schema: object{"anyOf": []object{{"type": "array", "items": methodSchema}, methodSchema}},
	read:   readMethods,
}

func readMethods(r *reader, k *key, v value) (methods []Method, valid bool) {
	items := v.items
	if v.kind != yaml.SequenceNode {
		items = []value{v}
	}
	valid = true
	for _, item := range items {
		name, ok := readScalar(r, "a method", k.name+": "+k.example, item, func(text string) (string, error) {
			if !token.IsIdentifier(text) {
				return "", fmt.Errorf("%s is not the name of a method; list several as in %q", quote(text), k.name+": "+k.example)
			}
			return text, nil
		})
		valid = valid && ok
		if ok && !slices.ContainsFunc(methods, func(m Method) bool { return m.Name == name }) {
			methods = append(methods, Method{name, r.position(item.start)})
		}
	}
	return methods, valid
}

var shrinkForm = form[[]Shrink]{
	schema: object{
		"type":                 "object",
		"propertyNames":        object{"pattern": `^\S+\.` + identifierStart + identifierTail + "$"},
		"additionalProperties": object{"type": "integer", "minimum": 0},
	},
	read: readShrink,
}

func readShrink(r *reader, k *key, v value) (constants []Shrink, valid bool) {
	example := k.name + ": " + k.example
	if v.kind != yaml.MappingNode || len(v.items) == 0 {
		r.reportf(v.start, "shrink takes a mapping from constants to values; write it as in %q", example)
		return nil, false
	}
	valid = true
	for pair := range slices.Chunk(v.items, 2) {
		name, nameOK := readScalar(r, "a constant", example, pair[0], func(text string) (string, error) {
			if slices.ContainsFunc(constants, func(c Shrink) bool { return c.Constant == text }) {
				return "", fmt.Errorf("%s is already given; keep one", text)
			}
			return text, checkConstant(text)
		})
		value, valueOK := readScalar(r, "a constant", example, pair[1], func(text string) (int, error) {
			n, err := strconv.ParseUint(text, 10, 31)
			if err != nil {
				return 0, fmt.Errorf("a constant cannot be shrunk to %s; give a small whole number, such as 2", quote(text))
			}
			return int(n), nil
		})
		valid = valid && nameOK && valueOK
		constants = append(constants, Shrink{name, value, r.position(pair[0].start)})
	}
	return constants, valid
}

func checkConstant(text string) error {
	dot := strings.LastIndexByte(text, '.')
	if dot <= 0 || !token.IsIdentifier(text[dot+1:]) || faultInPath(text[:dot]) != "" {
		return errors.New(quote(text) + " does not name a constant; give its package's import path too, as in example.com/ring.segmentSize")
	}
	return nil
}

// checkHandWritten reports the keys that need an implementation, if there is none.
func (r *reader) checkHandWritten() {
	if r.entries[implementationKey] != nil {
		return
	}
	if r.spec.Structure.Value == structure.Custom {
		r.reportf(r.entries["structure"].value.start, `a custom structure is one that you have written; add a line such as "implementation: NewAccount()"`)
		r.spec.Implementation.Invalid = true
		return
	}
	for _, name := range checkerKeys {
		if _, refused := refusal(r.spec.Structure.Value, name); !refused && r.entries[name] != nil && !r.entries[name].misspelt {
			r.reportf(r.entries[name].keyStart, "%s is for hand-written code; remove it, or add an implementation", name)
		}
	}
}
