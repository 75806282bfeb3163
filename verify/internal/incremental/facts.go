package incremental

import (
	"bytes"
	"encoding/gob"
	"errors"
	"go/types"
	"io"
	"maps"
	"reflect"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/objectpath"
)

// facts holds those of one package, by their type and object. The package's own have a nil object.
type facts map[reflect.Type]map[types.Object]analysis.Fact

func (f facts) set(object types.Object, fact analysis.Fact) {
	kind := reflect.TypeOf(fact)
	if f[kind] == nil {
		f[kind] = map[types.Object]analysis.Fact{}
	}
	f[kind][object] = fact
}

func (f facts) get(object types.Object, into analysis.Fact) bool {
	fact, ok := f[reflect.TypeOf(into)][object]
	if ok {
		reflect.ValueOf(into).Elem().Set(reflect.ValueOf(fact).Elem())
	}
	return ok
}

func factTypes(checks []*analysis.Analyzer) (kinds []reflect.Type) {
	for _, a := range withRequired(checks) {
		for _, fact := range a.FactTypes {
			kinds = append(kinds, reflect.TypeOf(fact))
		}
	}
	return kinds
}

// numberFactTypes makes equal facts encode alike from run to run. Package gob numbers each type
// when the process first sends it, which would otherwise depend on the order in which packages finish.
func numberFactTypes(checks []*analysis.Analyzer) {
	encoder := gob.NewEncoder(io.Discard)
	encoder.Encode(factHeader{})
	for _, kind := range factTypes(checks) {
		// A type that cannot be encoded is reported when a fact has it.
		encoder.EncodeValue(reflect.New(kind.Elem()))
	}
}

// A factHeader goes before each fact in the stream.
type factHeader struct {
	Kind int
	// Object is empty for a fact about the package.
	Object objectpath.Path
}

// encode leaves out the facts about objects that no importer can name.
func (f facts) encode(kinds []reflect.Type) ([]byte, error) {
	var stream bytes.Buffer
	encoder, paths := gob.NewEncoder(&stream), new(objectpath.Encoder)
	for i, kind := range kinds {
		byPath := map[objectpath.Path]analysis.Fact{}
		for object, fact := range f[kind] {
			if object == nil {
				byPath[""] = fact
			} else if path, err := paths.For(object); err == nil {
				byPath[path] = fact
			}
		}
		for _, path := range slices.Sorted(maps.Keys(byPath)) {
			if err := errors.Join(encoder.Encode(factHeader{i, path}), encoder.Encode(byPath[path])); err != nil {
				return nil, err
			}
		}
	}
	return stream.Bytes(), nil
}

func decodeFacts(stream []byte, pkg *types.Package, kinds []reflect.Type) (facts, error) {
	decoded, decoder := facts{}, gob.NewDecoder(bytes.NewReader(stream))
	for {
		var header factHeader
		if err := decoder.Decode(&header); err == io.EOF {
			return decoded, nil
		} else if err != nil {
			return nil, err
		}
		fact := reflect.New(kinds[header.Kind].Elem()).Interface().(analysis.Fact)
		if err := decoder.Decode(fact); err != nil {
			return nil, err
		}
		// Export data has no unexported type that the package's API does not lead to.
		if header.Object == "" {
			decoded.set(nil, fact)
		} else if object, err := objectpath.Object(pkg, header.Object); err == nil {
			decoded.set(object, fact)
		}
	}
}
