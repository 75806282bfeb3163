package modelcheck

import (
	"cmp"
	"context"
	"fmt"
	"go/types"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/golist"
	"github.com/concgen/concgen/internal/spec"
	"github.com/concgen/concgen/internal/structure"
	"github.com/concgen/concgen/internal/support/model"
	"github.com/concgen/concgen/verify/internal/driver"
	"github.com/concgen/concgen/verify/internal/instrument"
	"github.com/concgen/concgen/verify/internal/protocol"
	"github.com/concgen/concgen/verify/internal/workspace"
)

// smallCapacity is what a fixed capacity shrinks to, where the code allows it.
const smallCapacity = 2

// mostThreads is how many goroutines a scenario can have.
const mostThreads = 3

// mostCapacity is the most elements that every schedule can afford to put in first.
const mostCapacity = 4096

// A subject is code that is ready to be explored. It is held to the stronger of
// what its spec asks and what its annotations claim.
type subject struct {
	protocol.Subject
	*instrument.Result
	operations
	worker workerCommand

	kinds []string
	// capacities are those to try. Zero is unbounded.
	capacities                     []int
	singleProducer, singleConsumer bool
	handles, takesNumbers          bool
	// generated code is also held to what the templates promise in prose.
	generated bool
	// claimsZero reports that its type says zero=ready, and hasZero that one can be made.
	claimsZero, hasZero bool
	mostThreads         int
	// allowsFour reports that a few scenarios may have one goroutine more than mostThreads.
	allowsFour bool
	others     []driver.Method
	omitted    []driver.Omission
	notes      []string
}

func build(ctx context.Context, s *spec.Spec, dir, scratch string) (*subject, error) {
	d, err := driver.New(ctx, s, dir)
	if err != nil && s.Implementation.Set {
		return nil, cmp.Or(compileError(ctx, s, dir), err)
	} else if err != nil {
		return nil, err
	}
	program, err := workspace.Load(ctx, dir, d)
	if err != nil {
		return nil, cmp.Or(compileError(ctx, s, dir), fmt.Errorf("%s: %w", s.File, err))
	}
	options := instrument.Options{SimPath: workspace.SimPath, Driver: program.Driver, Private: driver.Private, Shrink: map[string]int{}}
	for _, constant := range s.Shrink.Value {
		options.Shrink[constant.Constant] = constant.Value
	}
	sub := &subject{operations: operationsOf(s.Structure.Value.Description()), mostThreads: mostThreads, generated: !s.Implementation.Set}
	capacity, small := s.Size(), smallCapacity
	if sub.isCoordination() {
		small = mostThreads
	}
	if fixed := cmp.Or(capacity.Fixed, s.Participants.Value); fixed > small {
		options.Capacity, options.FullCapacity = small, fixed
	}
	for _, op := range sub.description.Operations {
		if methods := d.Methods[op.Name]; methods != nil {
			sub.kinds, options.Operations = append(sub.kinds, op.Name), append(options.Operations, methods...)
		}
	}
	result, err := instrument.Program(program.Fset, program.Packages, options)
	if err != nil {
		return nil, err
	}
	for _, constant := range s.Shrink.Value {
		if reason := result.Unshrinkable[constant.Constant]; reason != "" {
			result.Faults.Addf(constant.Pos, "%s cannot be shrunk: %s", constant.Constant, reason)
		}
	}
	if err := result.Faults.Err(); err != nil {
		return nil, err
	}

	sub.Result, sub.handles, sub.takesNumbers, sub.hasZero, sub.notes = result, d.HasHandles, d.Numbered, d.HasZero, d.Notes
	sub.Subject = protocol.Subject{Structure: string(s.Structure.Value), Scheme: string(s.Reclamation.Value), DerivesContexts: result.DerivesContexts, Keys: protocol.Keys, Releases: d.Releases}
	sub.HasWaitingEnds = sub.rules.WaitingTake != ""
	for _, pkg := range program.Packages {
		sub.Packages = append(sub.Packages, pkg.Path)
	}
	if s.Participants.Set && sub.description.Keys.Size != "participants" {
		sub.mostThreads = min(sub.mostThreads, s.Participants.Value)
	}
	sub.setCapacities(capacity, small)
	sub.setClaims(s, d.Methods)
	sub.addOthers(d, level(s.Progress.Value))
	sub.allowsFour = !sub.takesNumbers && !s.Participants.Set && !sub.description.Scenarios.Meets || !sub.generated && s.Participants.Value > mostThreads
	sub.notes = append(sub.notes, twinNotes(program)...)
	if sub.HasWaitingEnds && sub.Fairness == protocol.StarvationFree {
		return nil, fmt.Errorf("%s: %s cannot be checked for being starvation-free; claim fifo, which is stronger, or no fairness", s.File, s.Structure.Value.WithArticle())
	}
	if sub.claimsZero && !sub.hasZero {
		sub.notes = append(sub.notes, uncheckedZero(capacity))
	}
	if d.Cancellable {
		sub.kinds, sub.Claims[model.Cancel] = append(sub.kinds, model.Cancel), protocol.Claim{Name: model.Cancel}
	}
	sub.worker.dir = scratch // a method may take a made-up argument for the name of a file
	sub.worker.path, err = program.Build(ctx, scratch, d.Main(program.RootPath()))
	return sub, err
}

var compilerLine = regexp.MustCompile(`(?m)(\S+\.go)(:\d+:\d+: .*)$`)

// compileError returns the compiler's complaints about the package, if it has any.
// Whatever else is wrong probably follows from them.
func compileError(ctx context.Context, s *spec.Spec, dir string) error {
	_, err := golist.Run(ctx, dir, "list", "-export", ".")
	if err == nil {
		return nil
	}
	var complaints string
	for _, parts := range compilerLine.FindAllStringSubmatch(err.Error(), -1) {
		file := parts[1]
		if !filepath.IsAbs(file) {
			file = filepath.Join(dir, file)
		}
		complaints += "\n" + file + parts[2]
	}
	if complaints == "" {
		return nil
	}
	return fmt.Errorf("%s: its code does not compile:%s", s.File, complaints)
}

func (sub *subject) setCapacities(capacity spec.Capacity, small int) {
	switch {
	case capacity.Runtime:
		sub.capacities = sub.description.Scenarios.Sizes
	case sub.CapacityShrunk && capacity.Bounded():
		sub.capacities = []int{small}
	default:
		sub.capacities = []int{capacity.Fixed}
	}
	const mostInScenario = 32
	sub.Elements = mostInScenario
	if sub.isCoordination() {
		return
	}
	if largest := slices.Max(sub.capacities); largest <= mostCapacity {
		sub.Elements += 2 * largest
	} else {
		sub.notes = append(sub.notes, fmt.Sprintf("it was never full, since a capacity of %d is too large to fill in every schedule", largest))
	}
}

func level(progress contract.Progress) protocol.Level {
	return protocol.Level(max(0, slices.Index(contract.ProgressLevels, progress)))
}

func fairness(word contract.Fairness) protocol.Fairness {
	return protocol.Fairness(max(0, slices.Index(contract.FairnessLevels, word)))
}

func (sub *subject) setClaims(s *spec.Spec, methods map[string][]*types.Func) {
	sub.singleProducer, sub.singleConsumer = s.Producers.Value == contract.Single, s.Consumers.Value == contract.Single
	sub.Fairness = fairness(s.Fairness.Value)
	sub.Claims = map[string]protocol.Claim{}
	for _, op := range sub.description.Operations {
		kind := op.Name
		if methods[kind] == nil {
			continue
		}
		claim := protocol.Claim{Name: op.Name, Progress: level(s.Progress.Value)}
		if op.ReadOnly || !slices.ContainsFunc(sub.description.Operations, func(op structure.Operation) bool { return op.ReadOnly }) {
			claim.Progress = max(claim.Progress, level(s.ReadProgress.Value))
		}
		for _, method := range methods[kind] {
			if annotated, ok := sub.Annotations[method]; ok && annotated.Type.Structure == s.Structure.Value {
				sub.addClaims(&claim, op, annotated)
			}
		}
		if op.Waits {
			claim.Progress, claim.Waits = protocol.Blocking, true
		}
		sub.Claims[kind] = claim
	}
}

func (sub *subject) addClaims(claim *protocol.Claim, op structure.Operation, annotated instrument.Annotated) {
	if annotated.Op.Verb != "" && annotated.Op.Name != op.Name || annotated.Op.Verb == "" && op.Incidental {
		return // an adapter has given the operation another meaning
	}
	sub.Scheme, sub.Fairness = string(annotated.Type.Reclamation), max(sub.Fairness, fairness(annotated.Type.Fairness))
	sub.claimsZero = sub.claimsZero || annotated.Type.ZeroReady
	sub.singleProducer = sub.singleProducer && annotated.Type.Producers == contract.Single
	sub.singleConsumer = sub.singleConsumer && annotated.Type.Consumers == contract.Single
	progress := annotated.Op.Progress
	if progress == "" {
		progress = annotated.Type.Progress
	}
	claim.Progress, claim.Steps = max(claim.Progress, level(progress)), max(claim.Steps, annotated.Op.Steps)
	claim.Overtakes = annotated.Op.Overtakes
	if !slices.Contains(annotated.Op.Unfixed, op.WhenTrue) {
		claim.WhenTrue = string(op.WhenTrue)
	}
	if !slices.Contains(annotated.Op.Unfixed, op.WhenFalse) {
		claim.WhenFalse = string(op.WhenFalse)
	}
}

// explain puts places in a text that came with a result.
func (sub *subject) explain(result protocol.Result, text string) string {
	return siteMap{sub.Sites, result.Places}.withPlaces(text)
}

func (sub *subject) has(kind string) bool { return slices.Contains(sub.kinds, kind) }

// checksPoints reports whether any operation must pass an annotated point.
func (sub *subject) checksPoints() bool {
	for _, claim := range sub.Claims {
		if claim.WhenTrue != "" || claim.WhenFalse != "" {
			return true
		}
	}
	return false
}
