package spec

import (
	"bytes"
	"encoding/json"
	"maps"

	"github.com/concgen/concgen/internal/structure"
)

// An object is a piece of JSON Schema.
type object map[string]any

// Schema returns a JSON Schema for specs in their canonical spelling. It is
// built from the parser's own tables, in draft 7, which editors support best.
func Schema() []byte {
	properties := object{}
	var required []string
	for _, k := range keys {
		property := maps.Clone(k.schema)
		property["description"] = k.description
		properties[k.name] = property
		if k.required {
			required = append(required, k.name)
		}
	}
	var conditions []object
	for _, kind := range append(structure.Names(nil), structure.Custom) {
		conditions = append(conditions, structureSchema(kind))
	}

	dependencies := object{}
	for _, name := range checkerKeys {
		dependencies[name] = []string{implementationKey}
	}

	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(object{
		"$schema":              "http://json-schema.org/draft-07/schema#",
		"title":                "concgen spec",
		"description":          "What one concurrent data structure must provide.",
		"type":                 "object",
		"properties":           properties,
		"required":             required,
		"dependencies":         dependencies,
		"additionalProperties": false,
		"allOf":                conditions,
	})
	if err != nil {
		panic(err) // the tables hold only strings, numbers and lists of them
	}
	return out.Bytes()
}

func structureSchema(kind structure.Name) object {
	properties := object{"algorithm": object{"enum": kind.Description().AlgorithmNames()}} // unless it is refused
	for name := range particular {
		if _, refused := refusal(kind, name); refused {
			properties[name] = false
		}
	}
	then := object{"properties": properties}
	if kind == structure.Custom {
		then["required"] = []string{implementationKey}
	} else if len(neededKeys(kind)) > 0 {
		then["anyOf"] = []object{{"required": neededKeys(kind)}, {"required": []string{implementationKey}}}
	}
	return object{
		"if":   object{"properties": object{"structure": object{"const": kind}}, "required": []string{"structure"}},
		"then": then,
	}
}
