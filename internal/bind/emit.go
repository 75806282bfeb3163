package bind

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/concgen/concgen/internal/structure"
)

// An Emitter writes the text for one type.
type Emitter struct {
	*structure.Description
	// These are what the text calls the things that [structure.Form] lists.
	Subject, Setting, Keys, Values string
	Key, Value, Other              string
	// Support spells a name of package model.
	Support func(name string) string
	// Releases says that the structure tells of each value that it lets go.
	Releases bool
	// Root, if it is not empty, is the expression for that field of the instance.
	Root string
	// MoreCases are further ones for the switch on a call's Kind.
	MoreCases string
}

var (
	placeholder = regexp.MustCompile(`\$\w+`)
	ledgerLine  = regexp.MustCompile(`(?m)^\s*\$ledger\..*\n`)
)

// Fill replaces the placeholders in some of a description's Go.
func (e *Emitter) Fill(text string) string {
	if !e.Releases {
		text = ledgerLine.ReplaceAllString(text, "")
	}
	return placeholder.ReplaceAllStringFunc(text, func(word string) string {
		switch word {
		case "$unreported":
			return e.Support("Unreported")
		case "$Context":
			return e.Support("Context")
		case "$indexed":
			return e.Support("Indexed")
		}
		meaning, ok := map[string]string{
			"$S": e.Subject, "$X": e.Setting, "$ledger": e.Setting, "$keys": e.Keys, "$values": e.Values, "$K": e.Key, "$V": e.Value, "$A": e.Other,
		}[word]
		if !ok {
			panic(fmt.Sprintf("the description of %s has the placeholder %s", e.Name, word))
		}
		return meaning
	})
}

// Arguments returns those of a generated constructor. isSized says that it takes the size, and
// isHooked that it is the one which takes a release or a clone.
func (e *Emitter) Arguments(isSized, isHooked bool) string {
	arguments := e.Making.Arguments
	if isSized {
		arguments = e.Making.SizeArgument
	}
	if isHooked {
		arguments = strings.TrimPrefix(arguments+", "+e.Making.Hook, ", ")
	}
	return e.Fill(arguments)
}

// Instance returns the statements that follow the making of the subject, and return its
// model.Instance. It has handles if they have any entries.
func (e *Emitter) Instance(shared, onHandle []Entry) string {
	text := ""
	if e.Making.Prelude != "" {
		text = e.Fill(e.Making.Prelude) + "\n"
	}
	perform := e.perform(shared, e.Subject, e.MoreCases+"default:\n"+`panic("no method performs " + c.Kind)`)
	fields := "Perform: " + perform
	if len(onHandle) > 0 {
		text += "perform := " + perform + "\n"
		fields = fmt.Sprintf("Perform: perform, Handle: func() (func(*%s), func()) {\nhandle := %s.Handle()\nreturn %s, handle.Release\n}",
			e.Support("Call"), e.Subject, e.perform(onHandle, "handle", "default:\nperform(c)"))
	}
	if e.Root != "" {
		fields = "Root: " + e.Root + ", " + fields
	}
	return fmt.Sprintf("%sreturn %s{%s}", text, e.Support("Instance"), fields)
}

func (e *Emitter) perform(entries []Entry, receiver, otherwise string) string {
	text := fmt.Sprintf("func(c *%s) {\nswitch c.Kind {\n", e.Support("Call"))
	for _, entry := range entries {
		text += fmt.Sprintf("case %q:\n%s\n", entry.Name, e.Fill(strings.ReplaceAll(entry.Form.Body, "$M", receiver+"."+entry.Method.Name())))
	}
	return text + otherwise + "\n}\n}"
}
