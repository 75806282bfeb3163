package testfile

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/concgen/concgen/internal/contract"
	"github.com/concgen/concgen/internal/names"
)

// fields lays out a composite literal one field a line, in the order given.
var fields = jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}

func field(name string, value jen.Code) jen.Code { return jen.Id(name).Op(":").Add(value) }

func (w *writer) supportType(name string) *jen.Statement {
	return jen.Id(w.Support[name]).Types(jen.Id(w.elementAlias))
}

// container declares the subject's description, and returns its name and its tests.
func (w *writer) container() (name string, checks []string) {
	var settings []jen.Code
	set := func(name string, wanted bool, value jen.Code) {
		if wanted {
			settings = append(settings, field(name, value))
		}
	}
	set("LIFO", w.Structure == contract.Stack || w.Structure == contract.Deque || w.Structure == contract.Pool, jen.True())
	set("Stealing", w.Structure == contract.Deque, jen.True())
	set("Batched", w.Batched, jen.True())
	set("Capacity", w.Capacity.Fixed > 0, jen.Lit(w.Capacity.Fixed))
	set("RuntimeCapacity", w.Capacity.Runtime, jen.True())
	set("SingleProducer", w.SingleProducer || w.Structure == contract.Deque, jen.True())
	set("SingleConsumer", w.SingleConsumer, jen.True())
	settings = append(settings, w.sources("Sample", "Fresh", w.elementAlias, w.Elements)...)
	settings = append(settings, w.makers(w.instanceMaker())...)

	name = w.claim(names.Untitle(w.Name) + "UnderTest")
	w.declare("", jen.Var().Id(name).Op("=").Add(w.supportType("Container")).Custom(fields, settings...))

	checks = []string{"Sequential", "Linearizable", "LongRun", "Collectable"}
	if w.Reuses || w.Capacity.Bounded() {
		checks = append(checks, "SteadyState")
	}
	if w.Shrinks {
		checks = append(checks, "Burst")
	}
	if w.Batched {
		checks = append(checks, "Batches")
	}
	if w.Structure == contract.Channel {
		checks = append(checks, "Blocking", "Cancellation", "Closing")
	}
	// A newcomer is a second goroutine at an end where calls wait.
	if w.FIFO && (!w.SingleConsumer || !w.SingleProducer && w.Capacity.Bounded()) {
		checks = append(checks, "Fairness")
	}
	return name, checks
}

func (w *writer) instanceMaker() maker {
	capacity, subject, handle := w.local("capacity"), w.local(string(w.Structure)), w.local("handle")
	parameter := jen.Int()
	if w.Capacity.Runtime {
		parameter = capacity.Clone().Int()
	}
	instance := []jen.Code{field("Shared", w.ends(subject))}
	if slices.Contains(w.Methods, "Handle") {
		instance = append(instance, field("Handle", jen.Func().Params().Params(w.supportType("Ends"), jen.Func().Params()).Block(
			handle.Clone().Op(":=").Add(subject).Dot("Handle").Call(),
			jen.Return(w.ends(handle), handle.Clone().Dot("Release")),
		)))
	}
	if w.Structure == contract.Channel {
		instance = append(instance, field("Waits", w.waits(subject)))
	}
	return maker{
		parameter: parameter, result: w.supportType("Instance"), subject: subject, made: w.construct(capacity),
		body: jen.Return(w.supportType("Instance").Custom(fields, instance...)),
	}
}

// oneLine is a function body that gofmt leaves on one line.
var oneLine = jen.Options{Open: "{", Close: "}", Separator: ";"}

func (w *writer) ends(receiver *jen.Statement) jen.Code {
	putName, takeName := w.methods()
	method := func(name string) *jen.Statement { return receiver.Clone().Dot(name) }
	put, v := method(putName), w.local("v")
	adapter := jen.Func().Params(v.Clone().Id(w.elementAlias)).Bool()
	if w.Structure == contract.Channel {
		sent := w.local("sent")
		put = adapter.Custom(oneLine, jen.List(sent, jen.Id("_")).Op(":=").Add(put).Call(v), jen.Return(sent))
	} else if !w.Capacity.Bounded() {
		put = adapter.Custom(oneLine, put.Call(v), jen.Return(jen.True()))
	}
	ends := []jen.Code{field("Put", put), field("Take", method(takeName))}
	if w.Structure == contract.Deque {
		ends = append(ends, field("Steal", method("TrySteal")))
	}
	if w.Batched {
		ends = append(ends, field("PutBatch", method(putName+"Batch")), field("TakeBatch", method(takeName+"Batch")))
	}
	return w.supportType("Ends").Custom(fields, ends...)
}

// waits adapts a channel's methods, since the support cannot name their error type.
func (w *writer) waits(channel *jen.Statement) jen.Code {
	contextType, fault, element := w.standard("context", "Context"), jen.Id(w.Support["Fault"]), jen.Id(w.elementAlias)
	ctx, v := w.local("ctx"), w.local("v")
	ctxParam, vParam := ctx.Clone().Add(contextType), v.Clone().Add(element)
	adapt := func(name string, signature *jen.Statement, arguments ...jen.Code) jen.Code {
		return field(name, jen.Func().Add(signature).Block(jen.Return(channel.Clone().Dot(name).Call(arguments...))))
	}
	return w.supportType("Waiting").Custom(fields,
		adapt("TrySend", jen.Params(vParam).Params(jen.Bool(), fault), v),
		adapt("Send", jen.Params(ctxParam, vParam).Add(fault), ctx, v),
		adapt("Receive", jen.Params(ctxParam).Params(element, fault), ctx),
		field("All", channel.Clone().Dot("All")),
		field("Close", channel.Clone().Dot("Close")),
		field("ErrClosed", jen.Id(names.Error(w.Type, "Closed"))),
	)
}
