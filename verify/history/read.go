package history

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"unicode/utf8"
)

// Read parses a history of the named model: JSON, textbook notation, or a history or a log from
// Jepsen. It tells the format from the text. file is what errors and reports call it.
func Read(file string, r io.Reader, modelName string) (*History, error) {
	spec, err := findModel(modelName)
	if err != nil {
		return nil, err
	}
	return read(file, r, spec)
}

func read(file string, r io.Reader, spec *specification) (*History, error) {
	input, err := readSource(file, r)
	if err != nil {
		return nil, err
	}
	p := newParser(file, spec)
	if err := p.parse(input); err != nil {
		return nil, err
	}
	if err := p.complete(); err != nil {
		return nil, err
	}
	if spec.ComparesValues {
		return p.History, p.rankValues()
	}
	return p.History, nil
}

var (
	// ednStart is a map with a keyword first, perhaps tagged as a record, and perhaps in a list.
	ednStart = regexp.MustCompile(`^[\[(\s,]*(;.*\n[\s,]*)*(#[\w./_-]+\s*)?\{\s*:`)
	// jsonStart is not just a bracket, since a log's lines may start with one.
	jsonStart = regexp.MustCompile(`^(\{|\[\s*[{\]])`)
)

// head returns the first few lines, without comments.
func head(input source) (text []byte) {
	const enough = 4096
	for _, line := range input.lines() {
		line = line[:min(len(line), enough)]
		if line[0] == ';' || isComment(line) && !ednStart.Match(line) {
			continue
		}
		text = append(append(text, line...), '\n')
		if len(text) >= enough {
			break
		}
	}
	return text
}

func (p *parser) parse(input source) error {
	start := head(input)
	first, _, _ := bytes.Cut(start, []byte("\n"))
	switch {
	case ednStart.Match(start):
		return p.parseWhole(input, p.parseEDN)
	case jsonStart.Match(start) && isJSONLines(input):
		return p.parseLines(input, p.parseJSONLine)
	case jsonStart.Match(start):
		return p.parseWhole(input, p.parseJSONText)
	case invocation.Match(first):
	case isJepsenLog(input):
		return p.parseJepsenLog(input)
	case bytes.HasPrefix(first, []byte("[")):
		return p.parseWhole(input, p.parseJSONText)
	}
	return p.parseLines(input, p.parseEvent)
}

// parseLines reads a format that has one entry a line. It frees the input as it goes.
func (p *parser) parseLines(input source, parse func(line []byte) error) error {
	number := int32(0)
	for i, block := range input {
		for line := range bytes.Lines(block) {
			number++
			line = bytes.TrimSpace(line)
			if len(line) == 0 || isComment(line) {
				continue
			}
			p.advance(number)
			if !utf8.Valid(line) {
				return p.errorAt(p.at, errNotUTF8)
			}
			if err := parse(line); err != nil {
				return p.errorAt(p.at, err)
			}
		}
		input[i] = nil
	}
	return nil
}

// parseWhole reads a format in which line endings mean nothing.
func (p *parser) parseWhole(input source, parse func(*cursor) error) error {
	for number, line := range input.lines() {
		if !utf8.Valid(line) {
			return &Error{p.file, int(number), errNotUTF8.Error()}
		}
	}
	c := &cursor{text: slices.Concat(input...)}
	clear(input)
	err := parse(c)
	if malformed, ok := errors.AsType[*syntaxError](err); ok {
		line, column := c.locate(malformed.offset)
		return &Error{p.file, line, fmt.Sprintf("column %d: %s", column, malformed.message)}
	}
	if err != nil {
		return p.errorAt(p.at, err)
	}
	return nil
}

// complete does what has to wait for the whole history.
func (p *parser) complete() error {
	isJepsen := len(p.jepsen.events) > 0
	if isJepsen {
		if err := p.translateJepsen(); err != nil {
			return err
		}
	}
	if err := p.checkNotVacuous(); err != nil {
		return err
	}
	if err := p.resolvePairs(); err != nil {
		return err
	}
	p.resolveEmptyStrings()
	if err := p.checkAppends(); err != nil {
		return err
	}
	if isJepsen {
		slices.SortFunc(p.operations, byCall)
		return nil
	}
	return p.sortByTime()
}

// checkNotVacuous refuses a history that would pass only because it has been misread.
func (p *parser) checkNotVacuous() error {
	switch {
	case len(p.operations) == 0 && p.jepsen.failed > 0:
		return &Error{p.file, 1, "every operation failed, so there is nothing to check"}
	case len(p.operations) == 0:
		return &Error{p.file, 1, "the history has no operations; check that this is the right file"}
	case len(p.ignoredKeys) == 0 || p.countPending() < len(p.operations):
		return nil
	}
	remedy := `the time at which a call ended is "return", and what it gave is "result"`
	if len(p.jepsen.events) > 0 {
		remedy = "a call completes with an event whose :type is :ok"
	}
	return p.errorAt(p.operations[0].position, fmt.Errorf("no call completed, and %s; %s", p.describeIgnoredKeys(), remedy))
}
