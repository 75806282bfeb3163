package spec

import (
	"errors"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// Parse reads a spec, and returns every problem that its text shows. Unless no
// key at all could be read, it returns a Spec too, with the fields at fault
// marked Invalid.
func Parse(file string, data []byte) (*Spec, Problems) {
	if len(data) > maxSize {
		return nil, Problems{{startOf(file), "the spec is larger than 1 MiB; check that this is the right file"}}
	}
	r := &reader{document: newDocument(file, data), spec: &Spec{File: file}, entries: map[string]*entry{}}
	root := r.mapping()
	if root != nil {
		r.outline = outlineOf(root)
		for pair := range slices.Chunk(root.Content, 2) {
			r.collect(pair[0], pair[1])
		}
		for _, k := range keys {
			r.read(k)
		}
		r.checkHandWritten()
		r.spec.supplyDefaults()
	}
	// Err puts them in reading order.
	problems, _ := errors.AsType[Problems](r.problems.Err())
	if root == nil {
		return nil, problems
	}
	return r.spec, problems
}

// A reader fills a Spec from a document.
type reader struct {
	*document
	spec    *Spec
	outline outline
	entries map[string]*entry // by the key's canonical name
}

// An entry is a key as the spec gives it.
type entry struct {
	keyStart int
	value    value
	// misspelt means that only something like the key is there. It stands in
	// for the key, so that one slip gives one error.
	misspelt bool
	repeated bool
}

func (r *reader) collect(keyNode, valueNode *yaml.Node) {
	start := r.offsetOf(keyNode)
	name := r.valueOf(keyNode)
	if name.kind != yaml.ScalarNode {
		r.reportf(start, "a key must be a plain word; "+notASpec)
		return
	}
	k, exact := findKey(name.text)
	if !exact && !name.broken {
		written := valueNode.Value
		if lifted, ok := r.repair.lifted[start]; ok {
			written = strings.TrimSpace(lifted.text)
		}
		var wayOut string
		wayOut, k = r.outline.explainKey(name.text, written)
		r.reportf(start, "unknown key %s; %s", quote(name.text), wayOut)
	}
	if k == nil {
		return
	}
	switch first := r.entries[k.name]; {
	case !exact || name.broken:
		if first == nil {
			r.entries[k.name] = &entry{keyStart: start, value: value{start: start, broken: true}, misspelt: true}
		}
	case first != nil && !first.misspelt:
		r.reportf(start, "%s is already given on line %d; keep one", k.name, r.position(first.keyStart).Line)
		first.repeated = true
	default:
		e := &entry{keyStart: start}
		if lifted, ok := r.repair.lifted[start]; ok {
			e.value = r.liftedValue(lifted)
			// YAML hangs any indented lines that follow under the emptied key.
			if valueNode.Kind != yaml.ScalarNode || valueNode.Value != "" {
				r.reportf(r.offsetOf(valueNode), "this line falls under %s, which has its value already; line it up with the other keys", k.name)
			}
		} else {
			e.value = r.valueOf(valueNode)
		}
		r.entries[k.name] = e
	}
}

func (r *reader) read(k *key) {
	e := r.entries[k.name]
	if e == nil {
		missing := r.requires(k)
		if missing {
			r.reportf(0, "%s is missing; add a line such as %q", k.name, k.name+": "+k.example)
		}
		k.clear(r.spec, startOf(r.file), missing)
		return
	}
	pos := r.position(e.value.start)
	if instead, refused := refusal(r.spec.Structure.Value, k.name); refused && !e.misspelt {
		r.reportf(e.keyStart, "%s does not apply to %s; %s", k.name, r.spec.Structure.Value.WithArticle(), instead)
		e.value.broken = true
	}
	if e.value.broken || !k.fill(r, k, e.value, pos) || e.repeated {
		k.clear(r.spec, pos, true)
	}
}

func (r *reader) requires(k *key) bool {
	generates := r.entries[implementationKey] == nil
	return k.required || generates && slices.Contains(neededKeys(r.spec.Structure.Value), k.name)
}

// readScalar gives the text of v to parse, and reports whatever goes wrong.
func readScalar[V any](r *reader, subject, example string, v value, parse func(string) (V, error)) (parsed V, ok bool) {
	switch {
	case v.broken:
	case v.kind == yaml.SequenceNode:
		r.reportf(v.start, "%s takes one value, not a list; write it as in %q", subject, example)
	case v.kind == yaml.MappingNode:
		r.reportf(v.start, "%s takes one value, not a mapping; write it as in %q", subject, example)
	case v.null:
		r.reportf(v.start, "%s has no value; write it as in %q", subject, example)
	default:
		parsed, err := parse(v.text)
		if err == nil {
			return parsed, true
		}
		offset := v.start
		if at, ok := errors.AsType[errorAt](err); ok {
			offset = v.offset(at.offset, at.offset < len(v.text))
		}
		r.reportf(offset, "%s", err)
	}
	return parsed, false
}
