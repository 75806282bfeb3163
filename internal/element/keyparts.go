package element

import (
	"fmt"
	"go/types"
	"strings"

	"github.com/concgen/concgen/internal/names"
)

// Beyond these, the runtime hashes a key as fast as generated code would.
const (
	mostKeyWords   = 8
	mostKeyStrings = 4
)

// KeyParts are the integers, bytes and strings that a struct or an array is made of. Each is
// a Go expression in a variable named key. Equal keys have equal parts, so they can be hashed.
type KeyParts struct {
	// Integers have any integer type. Octets are byte slices, of which the first eight count.
	Integers, Octets, Strings []string
}

// Words is how many uint64s the parts other than strings make.
func (p *KeyParts) Words() int { return len(p.Integers) + len(p.Octets) }

// keyPartsOf returns nil unless all of a struct or an array can be taken apart in pkg.
func keyPartsOf(key types.Type, pkg *types.Package) *KeyParts {
	switch key.Underlying().(type) {
	case *types.Struct, *types.Array:
		p := &KeyParts{}
		if p.add("key", key, pkg) && p.Words()+len(p.Strings) > 0 {
			return p
		}
	}
	return nil
}

func (p *KeyParts) add(path string, t types.Type, pkg *types.Package) bool {
	switch u := t.Underlying().(type) {
	case *types.Basic:
		if u.Info()&types.IsInteger != 0 {
			p.Integers = append(p.Integers, path)
		} else if u.Info()&types.IsString != 0 {
			p.Strings = append(p.Strings, path)
		} else {
			return false
		}
	case *types.Struct:
		for field := range u.Fields() {
			if field.Name() == "_" {
				continue // == passes over it too
			}
			isVisible := field.Exported() || field.Pkg() == pkg
			if !isVisible || !p.add(path+"."+field.Name(), field.Type(), pkg) {
				return false
			}
		}
	case *types.Array:
		if !p.addArray(path, u, pkg) {
			return false
		}
	default:
		return false
	}
	return p.Words() <= mostKeyWords && len(p.Strings) <= mostKeyStrings
}

func (p *KeyParts) addArray(path string, array *types.Array, pkg *types.Package) bool {
	const octet = 8
	length := array.Len()
	if length < 0 || length > octet*mostKeyWords {
		return false
	}
	if length >= octet && types.Identical(array.Elem(), types.Typ[types.Byte]) {
		for offset := int64(0); offset < length; offset += octet {
			// The last may overlap the one before.
			p.Octets = append(p.Octets, fmt.Sprintf("%s[%d:]", path, min(offset, length-octet)))
		}
		return true
	}
	for i := range length {
		if !p.add(fmt.Sprintf("%s[%d]", path, i), array.Elem(), pkg) {
			return false
		}
	}
	return true
}

// Spell returns two functions of a key, for an array of its words and one of its strings.
func (p *KeyParts) Spell(keyType string, imports *names.Imports) (words, texts string) {
	function := func(elementType string, elements []string) string {
		array := fmt.Sprintf("[%d]%s", len(elements), elementType)
		return fmt.Sprintf("func(key %s) %s {\nreturn %[2]s{%s}\n}", keyType, array, strings.Join(elements, ", "))
	}
	converted := func(conversion string, paths []string) (expressions []string) {
		for _, path := range paths {
			expressions = append(expressions, conversion+"("+path+")")
		}
		return expressions
	}
	all := converted("uint64", p.Integers)
	if len(p.Octets) > 0 {
		all = append(all, converted(imports.Add(types.NewPackage("encoding/binary", "binary"), "binary")+".LittleEndian.Uint64", p.Octets)...)
	}
	return function("uint64", all), function("string", converted("string", p.Strings))
}
