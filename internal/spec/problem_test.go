package spec

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

type problemCase struct {
	text string
	want []string
}

func checkProblems(t *testing.T, cases []problemCase) {
	t.Helper()
	for _, c := range cases {
		_, problems := Parse("", []byte(c.text))
		var got []string
		for _, p := range problems {
			got = append(got, p.Error())
		}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%q (-want +got):\n%s", c.text, diff)
		}
	}
}

func TestProblemsWithKeys(t *testing.T) {
	checkProblems(t, []problemCase{
		{"version: 1", []string{
			`1:1: name is missing; add a line such as "name: JobQueue"`,
			`1:1: structure is missing; add a line such as "structure: queue"`,
		}},
		{head, []string{
			`1:1: element is missing; add a line such as "element: int"`,
		}},
		{whole + "colour: red", []string{
			`4:1: unknown key "colour"; use version, name, structure, element, key, value, result, release, clone, compare, imports, type-params, package, reclamation, progress, read-progress, fairness, producers, consumers, capacity, participants, algorithm, sample, key-sample, tests, build, implementation, model, methods or shrink`,
		}},
		{head + "elemnt: *Job", []string{
			`3:1: unknown key "elemnt"; did you mean "element"?`,
		}},
		{head + "type: []byte", []string{
			`3:1: unknown key "type"; the nearest is "element: int" (the Go type of the elements, as the output package would write it)`,
		}},
		{whole + "Name: R\ntype-params: T any\ntype_params: [U any]", []string{
			`4:1: name is already given on line 1; keep one`,
			`6:1: type-params is already given on line 5; keep one`,
		}},
		{whole + "key: int\nvalue: int\nparticipants: 4", []string{
			`4:1: key does not apply to a queue; remove it, and give the type of the elements as element`,
			`5:1: value does not apply to a queue; remove it, and give the type of the elements as element`,
			`6:1: participants does not apply to a queue; remove it, since no algorithm for one needs that number`,
		}},
		{whole + "? [a]\n: b", []string{
			`4:3: a key must be a plain word; write "key: value" lines, such as "structure: queue"`,
		}},
		{head + "element:*Job\ncapacity:4", []string{
			`3:9: YAML needs a space after the colon; add one`,
			`4:10: YAML needs a space after the colon; add one`,
		}},
	})
}

func TestProblemsWithValues(t *testing.T) {
	checkProblems(t, []problemCase{
		{"version: 2\nname: func\nstructure: trie\npackage: my-jobs\nalgorithm: trieber", []string{
			`1:10: unknown version "2"; this concgen reads version 1, so write 1 or use a newer concgen`,
			`2:7: name "func" is a Go keyword; use a name such as JobQueue`,
			`3:12: unknown structure "trie"; use stack, queue, deque, channel, set, map, ordered-map, pool, priority-queue, lock, rwlock, semaphore, barrier, monitor, register, counter, consensus, object, transaction, allocator, keyed-lock or singleflight`,
			`4:10: package "my-jobs" is not a Go identifier; use a letter and then letters, digits or underscores, as in jobs`,
			`5:12: unknown algorithm "trieber"; did you mean "treiber"?`,
		}},
		{"name: _q\nstructure: qeueu\npackage: _", []string{
			`1:7: name "_q" does not start with a letter; use a name such as JobQueue`,
			`2:12: unknown structure "qeueu"; did you mean "queue"?`,
			`3:10: package "_" is Go's blank identifier; use a name such as jobs`,
		}},
		{"name: error\nstructure: [stack]\nreclamation:\nprogress: {a: b}", []string{
			`1:7: name "error" would hide Go's own error; use a name such as JobQueue`,
			`2:12: structure takes one value, not a list; write it as in "structure: queue"`,
			`3:13: reclamation has no value; write it as in "reclamation: hazard"`,
			`4:11: progress takes one value, not a mapping; write it as in "progress: lock-free"`,
		}},
		{"name: init\nstructure: stack\nelement:\n  - int", []string{
			`1:7: name "init" is reserved for a function; use a name such as JobQueue`,
			`4:3: element takes one value, not a list; write it as in "element: int"`,
		}},
		{whole + "reclamation: hazzard\nprogress: fast\nproducers: -1", []string{
			`4:14: unknown reclamation "hazzard"; did you mean "hazard"?`,
			`5:11: unknown progress "fast"; use blocking, obstruction-free, lock-free, wait-free or bounded-wait-free`,
			`6:12: unknown producers "-1"; use single or multi`,
		}},
		{whole + "reclamation: 'hazard pointrs'\nalgorithm: treiber", []string{
			`4:15: unknown reclamation "hazard pointrs"; did you mean "hazard"?`,
			`5:12: algorithm "treiber" does not make a queue; use spsc-ring, spsc-linked, segmented, mpsc, ring, michael-scott, locked, two-lock or kogan-petrank`,
		}},
		{whole + "algorithm: lockd\npackage: !env PKG", []string{
			`4:12: unknown algorithm "lockd"; did you mean "locked"?`,
			`5:10: the YAML tag "!env" means nothing in a spec; remove it`,
		}},
		{whole + "capacity: 0", []string{
			`4:11: capacity "0" is out of range; use a number from 1 to 1073741824, runtime or unbounded`,
		}},
		{whole + "capacity: 99999999999999999999", []string{
			`4:11: capacity "99999999999999999999" is out of range; use a number from 1 to 1073741824, runtime or unbounded`,
		}},
		{whole + "capacity: 010", []string{
			`4:11: capacity 010 has a leading zero, which can mean octal; write 10`,
		}},
		{whole + "capacity: 1.000", []string{
			`4:11: capacity "1.000" is not a whole number in digits; use a number from 1 to 1073741824, runtime or unbounded`,
		}},
		{whole + "capacity: runtim", []string{
			`4:11: unknown capacity "runtim"; did you mean "runtime"?`,
		}},
		{whole + "imports: [./a, a/..., std, C, -x, 'm a//b']", []string{
			`4:11: import path "./a" is relative; give the full path of one package, such as example.com/app/model`,
			`4:16: import path "a/..." is a pattern; give the full path of one package, such as example.com/app/model`,
			`4:23: import path "std" is a pattern; give the full path of one package, such as example.com/app/model`,
			`4:28: import path "C" needs cgo, which generated code does not use; give the full path of one package, such as example.com/app/model`,
			`4:31: import path "-x" is malformed (leading dash); give the full path of one package, such as example.com/app/model`,
			`4:38: import path "a//b" is malformed (double slash); give the full path of one package, such as example.com/app/model`,
		}},
		{whole + "imports:\n- . a\n- m a\n- m b\n- len c\n- a b c\n- m: a\n-", []string{
			`5:3: a spec cannot import a package as "."; give it a name, or only the path`,
			`7:3: import name "m" is already used on line 6; give each import its own name`,
			`8:3: import name "len" would hide Go's own len; use a name such as model`,
			`9:3: import "a b c" is not "path" or "name path"; list several as in "imports: [time, m example.com/app/model]"`,
			`10:3: an import takes one value, not a mapping; write it as in "imports: [time, m example.com/app/model]"`,
			`11:2: an import has no value; write it as in "imports: [time, m example.com/app/model]"`,
		}},
		{whole + "imports: {m: a}", []string{
			`4:10: imports takes a list, not a mapping; write it as in "imports: [time, m example.com/app/model]"`,
		}},
		{"{name: Größe, structure: stapel}", []string{
			`1:28: unknown structure "stapel"; use stack, queue, deque, channel, set, map, ordered-map, pool, priority-queue, lock, rwlock, semaphore, barrier, monitor, register, counter, consensus, object, transaction, allocator, keyed-lock or singleflight`,
		}},
		{head + "element: Caf\xe9 # \xe9\nsample: \"f(`\xe9`)\"\npackage: a\x00", []string{
			`3:13: byte 0xE9 is not valid UTF-8; save the spec as UTF-8`,
			`4:13: byte 0xE9 is not valid UTF-8; save the spec as UTF-8`,
			`5:11: invisible character U+0000; delete it`,
		}},
	})
}

func TestProblemsWithGo(t *testing.T) {
	checkProblems(t, []problemCase{
		{head + "element: int; func init() {}", []string{
			`3:13: element is not a Go type: unexpected ';'; write one such as *model.Job`,
		}},
		{head + "element: map[string", []string{
			`3:20: element is not a Go type: expected ']', found the end of the line; write one such as *model.Job`,
		}},
		{head + "element: Box[f(1)]", []string{
			`3:14: element is not a Go type: found a value; write one such as *model.Job`,
		}},
		{head + "element: [len(func() {})]int", []string{
			`3:15: element is not a Go type: found a function body; write one such as *model.Job`,
		}},
		{head + "element: int /* x", []string{
			`3:14: element is not a Go type: comment not terminated; write one such as *model.Job`,
		}},
		{head + "element: int */ x", []string{
			`3:15: element is not a Go type: expected operand, found '/'; write one such as *model.Job`,
		}},
		{head + "element: /*line x.go:9:9*/ a b", []string{
			`3:30: element is not a Go type: unexpected b; write one such as *model.Job`,
		}},
		{head + "element: struct {\n  A int\ncapacity: 4", []string{
			`4:8: element is not a Go type: expected '}', found the end; write one such as *model.Job`,
		}},
		{head + "element: “*Job”", []string{
			`3:10: element is not a Go type: curly quotation mark '“' (use neutral '"'); write one such as *model.Job`,
		}},
		{whole + "type-params: T", []string{
			`4:15: type-params is not a type parameter list: missing type constraint; write one such as K comparable, V any`,
		}},
		{whole + "type-params: []", []string{
			`4:15: type-params is not a type parameter list: empty type parameter list; write one such as K comparable, V any`,
		}},
		{whole + "type-params: T any]() {}; func f[U any", []string{
			`4:19: type-params is not a type parameter list: there is more after the list; write one such as K comparable, V any`,
		}},
		{whole + "type-params: [T any, T int]", []string{
			`4:22: type-params is not a type parameter list: "T" is declared twice; write one such as K comparable, V any`,
		}},
		{whole + "sample: f(\"a # b)", []string{
			`4:11: sample is not a Go expression: string literal not terminated; write one such as func(i int) Job { return Job{ID: i} }`,
		}},
		{whole + `sample: "f(\"é\", \t1 2)"`, []string{
			`4:24: sample is not a Go expression: missing ',' in argument list; write one such as func(i int) Job { return Job{ID: i} }`,
		}},
		{whole + `sample: 'f(''a'' 2)'`, []string{
			`4:18: sample is not a Go expression: missing ',' in argument list; write one such as func(i int) Job { return Job{ID: i} }`,
		}},
		{whole + "sample: |\n  func(i int) int {\n    return i i\n  }", []string{
			`6:14: sample is not a Go expression: expected ';', found i; write one such as func(i int) Job { return Job{ID: i} }`,
		}},
		{whole + "implementation: f()); g(", []string{
			`4:20: implementation is not a Go expression: unexpected ')'; write one such as NewRing(4)`,
		}},
	})
}

func TestProblemsWithYAML(t *testing.T) {
	checkProblems(t, []problemCase{
		{"# nothing", []string{
			`1:1: the spec is empty; give it a name, a structure and an element, or write one with "concgen init"`,
		}},
		{"- name: Q", []string{
			`1:1: the file holds a list, not one spec; write "key: value" lines, such as "structure: queue"`,
		}},
		{"hello", []string{
			`1:1: this line has no key; write "key: value" lines, such as "structure: queue"`,
		}},
		{whole + "---\nname: R", []string{
			`5:1: a second YAML document starts here; put each spec in a file of its own`,
		}},
		{"name Q\nstructure: queue", []string{
			`1:1: this line has no key; write "key: value" lines, such as "structure: queue"`,
		}},
		{whole + "capacity = 4\nprogress: blocking", []string{
			`4:1: this line has no key; write "key: value" lines, such as "structure: queue"`,
		}},
		{whole + "  capacity: 4", []string{
			`4:3: this line falls under element, which has its value already; line it up with the other keys`,
		}},
		{head + "  capacity: 4", []string{
			`3:3: unexpected ":"; line each key up with the others, and put a value that has a colon in quotes`,
		}},
		{"  name: Q\nstructure: queue", []string{
			`2:1: this does not belong to the lines before it; line the keys up, and check the quotes before it`,
		}},
		{head + "element: \"*Job\ncapacity: 4", []string{
			`3:10: this quote is never closed; add the closing one`,
		}},
		{head + "element: \"a\" b", []string{
			`3:14: this does not belong to the lines before it; line the keys up, and check the quotes before it`,
		}},
		{whole + "imports: [a, b\ncapacity: 4", []string{
			`4:10: this list lacks a comma or its "]"; write it as [a, b]`,
		}},
		{whole + "imports: [\na\n]\npackage: *p", []string{
			`7:10: YAML takes a value that starts with "*" for an alias; remove the star, or put the value in quotes`,
		}},
		{whole + "imports:\n  - a\n - b", []string{
			`6:2: this does not belong to the lines before it; line the keys up, and check the quotes before it`,
		}},
		{whole + "imports: - a", []string{
			`4:10: a list cannot start here; put each "- item" on a line of its own`,
		}},
		{whole + `sample: "f('\d')"`, []string{
			`4:9: YAML does not know this escape; put the value in single quotes, or write \\ for a backslash`,
		}},
		{whole + "package: @p", []string{
			`4:10: YAML cannot read a value that starts like this; put the value in quotes`,
		}},
		{"{\n  \"name\": \"Q\"\n  \"structure\": \"queue\"\n}", []string{
			`3:3: a comma or "}" is missing here; write the spec as {key: value, key: value}`,
		}},
		{"{name: Q, structure: queue", []string{
			`1:27: a comma or "}" is missing here; write the spec as {key: value, key: value}`,
		}},
		{"```yaml\n" + whole + "```", []string{
			`1:1: this is a Markdown code fence; delete it, and the one at the other end`,
		}},
		{"\x89PNG\n\x1a", []string{
			`1:1: byte 0x89 is not valid UTF-8; save the spec as UTF-8`,
		}},
	})
}
