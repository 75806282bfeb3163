package spec

import (
	"bytes"
	"flag"
	"os"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/structure"
)

var update = flag.Bool("update", false, "rewrite specs/spec.schema.json")

func TestSchemaIsCurrent(t *testing.T) {
	const path = "../../specs/spec.schema.json"
	if *update {
		if err := os.WriteFile(path, Schema(), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	committed, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(committed, Schema()) {
		t.Error("specs/spec.schema.json is stale; run go test ./internal/spec -update")
	}
}

func TestSchemaAgreesWithParser(t *testing.T) {
	decoded, err := jsonschema.UnmarshalJSON(bytes.NewReader(Schema()))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("spec.schema.json", decoded); err != nil {
		t.Fatal(err)
	}
	schema, err := compiler.Compile("spec.schema.json")
	if err != nil {
		t.Fatal(err)
	}

	const unnamed = "structure: stack\nelement: int\n"
	cases := map[string]bool{head: false, unnamed: false, "name: Q\nelement: int": false, "[a]": false}
	add := func(valid bool, start string, ends ...string) {
		for _, end := range ends {
			cases[start+end] = valid
		}
	}
	add(true, head, "implementation: NewRing(4)", `element: "*model.Job"`)
	add(false, head, "element:", "element: {a: b}", "element: 3", `element: ""`)
	add(true, unnamed, "name: queue", "name: Größe2", "name: S\nalgorithm: treiber")
	add(false, unnamed, "name: func", "name: _x", "name: string", "name: a b", "name: init")
	add(false, "name: Q\nelement: int\n", "structure: map", "structure: trie")
	add(true, whole, "version: 1", "package: main", "capacity: 1", "capacity: 1073741824", "capacity: runtime",
		"capacity: unbounded", "algorithm: locked", "imports:", "imports: time", `imports: [a.b/c/v2, m "a.b/c"]`,
		"type-params: T any", "sample: makeJob", "tests: false", "tests: stress", `build: "linux && !race"`)
	add(false, whole, "version: 2", "package: a-b", "package: _", "package: go", "capacity: 0", "capacity: 1073741825",
		"capacity: 1.5", "capacity: big", "capacity:", "algorithm: treiber", "key: int", "value: int", "participants: 2",
		"tests: [a]", "tests:", "build: true", "colour: red", "reclamation: rcu", "progress: [lock-free]", "producers: 2", "imports: {m: a}", "imports: [[a]]",
		"imports: [./a]", "imports: [a/...]", "imports: [std]", "imports: [C]", "imports: [_ a]", "imports: [. a]", "imports: [-a]")
	add(true, whole+"reclamation: ", contract.Strings(contract.Schemes)...)
	add(true, whole+"progress: ", contract.Strings(contract.ProgressLevels)...)
	add(true, whole+"read-progress: ", contract.Strings(contract.ProgressLevels)...)
	add(true, whole+"consumers: ", contract.Strings(contract.Roles)...)
	for _, kind := range structure.Names(nil) {
		cases[string(Starter(kind, "q.yaml"))] = true
	}

	for text, valid := range cases {
		var instance any
		if err := yaml.Unmarshal([]byte(text), &instance); err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		if err := schema.Validate(instance); (err == nil) != valid {
			t.Errorf("%q: the schema says %v, want valid = %t", text, err, valid)
		}
		if _, problems := Parse("q.yaml", []byte(text)); (problems == nil) != valid {
			t.Errorf("%q: the parser says %v, want valid = %t", text, problems, valid)
		}
	}
}
