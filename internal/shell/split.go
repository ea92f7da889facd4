package shell

import (
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/source"
)

type inputKind uint8

const (
	queryInput inputKind = iota
	explainInput
	statementInput
	commandInput
)

// An input is one thing to run.
type input struct {
	kind  inputKind
	text  *source.Text
	whole bool // it is a whole script, not one statement
}

// maxIndent bounds the spaces that keep an input in its column.
const maxIndent = 1000

// A splitter cuts lines into inputs. One ends at a semicolon, or at the end of
// a line if it is complete there.
type splitter struct {
	name           string
	dialect        greql.Dialect
	needsSemicolon bool // the end of a line ends only a command

	text     strings.Builder // the lines that hold the unfinished input
	lines    int             // before that input
	start    int             // of that input in text
	scanned  int             // how far text is cut into tokens
	begun    bool            // the input has more than comments
	depth    int             // of its open brackets
	explains bool            // it follows .explain
}

// unfinished reports whether more lines are needed.
func (s *splitter) unfinished() bool { return s.text.Len() > 0 }

// add takes a line without its end, and returns the inputs that it completes.
func (s *splitter) add(line string) []input {
	if loop, ok := s.closedLoop(";"); ok && s.isCommandOrQuery(line) {
		s.reset()
		return append([]input{loop}, s.add(line)...)
	}
	if !s.unfinished() && strings.HasPrefix(strings.TrimSpace(line), ".") {
		if line, s.explains = cutExplain(line); !s.explains {
			s.lines++
			return []input{{kind: commandInput, text: &source.Text{Name: s.name, Content: line, LinesBefore: s.lines - 1}}}
		}
	}
	s.text.WriteString(line)
	s.text.WriteByte('\n')
	inputs := s.scan()
	end := s.text.Len()
	switch {
	case s.scanned < end:
	case !s.begun:
		s.reset()
	case s.depth <= 0 && !s.needsSemicolon:
		if in := s.input(end - 1); !errors.Is(s.check(in), greql.ErrIncomplete) {
			s.reset()
			return append(inputs, in)
		}
	}
	return inputs
}

// finish returns what is left when the lines have ended.
func (s *splitter) finish() []input {
	if !s.unfinished() {
		return nil
	}
	defer s.reset()
	for _, closing := range []string{";", ";;"} {
		if loop, ok := s.closedLoop(closing); ok {
			return []input{loop}
		}
	}
	return []input{s.input(s.text.Len() - 1)}
}

// closedLoop completes the unfinished input, if that is a loop of one line
// which lacks only these semicolons. A longer one may have been cut short.
func (s *splitter) closedLoop(closing string) (loop input, ok bool) {
	if !s.unfinished() || s.needsSemicolon {
		return input{}, false
	}
	if rest := s.text.String()[s.start:]; strings.IndexByte(rest, '\n') != len(rest)-1 {
		return input{}, false
	}
	loop = s.input(s.text.Len())
	loop.text.Content += closing
	words := leadingWords(loop.text.Content, 2)
	isLoop := (words[0] == "Iteratively" || words[0] == "NTimes") && words[1] != ";"
	return loop, isLoop && loop.kind == statementInput && s.check(loop) == nil
}

// isCommandOrQuery reports whether a line can be no part of a loop.
func (s *splitter) isCommandOrQuery(line string) bool {
	line = strings.TrimSuffix(strings.TrimSpace(line), ";")
	if strings.HasPrefix(line, ".") {
		return true
	}
	isOneWord := leadingWords(line, 2)[1] == "" // perhaps a misspelt operation
	return !isOneWord && !gretl.IsStatement(line) && s.check(input{text: &source.Text{Content: line}}) == nil
}

// cutExplain blanks out a .explain that has a query after it.
func cutExplain(line string) (rest string, found bool) {
	const word = ".explain"
	after, found := strings.CutPrefix(strings.TrimSpace(line), word)
	switch strings.TrimSpace(strings.TrimSuffix(after, ";")) {
	case "", "on", "off":
		return line, false
	}
	if !found || !unicode.IsSpace(rune(after[0])) {
		return line, false
	}
	return strings.Replace(line, word, strings.Repeat(" ", len(word)), 1), true
}

// scan looks at the new tokens, and returns the inputs that end at their semicolons.
func (s *splitter) scan() (inputs []input) {
	text, base := s.text.String(), s.scanned
	for _, t := range greql.Tokens(text[base:]) {
		start, end := base+t.Start, base+t.End
		token := text[start:end]
		if end == len(text) { // a string or a comment that goes on in the next line
			s.scanned = start
			return inputs
		}
		switch {
		case t.Kind == greql.TokenComment:
		case token == ";" && !s.begun:
			s.skipTo(end)
		case token == ";":
			if in, ends := s.endingAt(start); ends {
				inputs = append(inputs, in)
				s.skipTo(end)
			}
		case token == "(", token == "[", token == "{":
			s.begun, s.depth = true, s.depth+1
		case token == ")", token == "]", token == "}":
			s.begun, s.depth = true, s.depth-1
		default:
			s.begun = true
		}
	}
	s.scanned = len(text)
	return inputs
}

// endingAt returns the input up to a semicolon, unless that only ends an operation inside a loop.
func (s *splitter) endingAt(semicolon int) (in input, ends bool) {
	if in = s.input(semicolon + 1); in.kind != statementInput {
		return s.input(semicolon), true
	}
	if leadingWords(in.text.Content, 1)[0] == "transformation" {
		s.needsSemicolon = true // a script's statements may look complete before they end
	}
	return in, !errors.Is(s.check(in), greql.ErrIncomplete)
}

// input returns the unfinished input as if it ended at an offset.
func (s *splitter) input(end int) input {
	text := s.text.String()
	before := text[max(s.start-maxIndent, 0):s.start]
	indent := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	in := input{text: &source.Text{Name: s.name, Content: strings.Repeat(" ", indent) + text[s.start:end], LinesBefore: s.lines}}
	if s.explains {
		in.kind = explainInput
	} else if gretl.IsStatement(in.text.Content) {
		in.kind = statementInput
	}
	return in
}

// check returns an input's syntax error.
func (s *splitter) check(in input) (err error) {
	if in.kind == statementInput {
		_, err = gretl.Parse(in.text, emptyScripts{})
	} else if in.kind != commandInput {
		_, err = greql.Parse(in.text, s.dialect)
	}
	return err
}

// emptyScripts stands in for the files that a statement executes, while only its own syntax matters.
type emptyScripts struct{}

func (emptyScripts) Load(_, name string) (*source.Text, error) { return &source.Text{Name: name}, nil }

func (s *splitter) skipTo(offset int) {
	s.lines += strings.Count(s.text.String()[s.start:offset], "\n")
	s.start, s.begun, s.depth, s.explains = offset, false, 0, false
}

func (s *splitter) reset() {
	s.skipTo(s.text.Len())
	s.text.Reset()
	s.start, s.scanned = 0, 0
}

// splitText cuts a text that is known in full, such as a pasted one. It is cut
// at semicolons alone if all parts are then well-formed, so that a line can
// continue one that looks complete.
func splitText(text *source.Text, dialect greql.Dialect) (inputs []input, complete bool) {
	for _, needsSemicolon := range []bool{true, false} {
		s := &splitter{name: text.Name, dialect: dialect, needsSemicolon: needsSemicolon}
		inputs = nil
		for line := range strings.SplitSeq(text.Content, "\n") {
			inputs = append(inputs, s.add(line)...)
		}
		complete = !s.unfinished()
		if inputs = append(inputs, s.finish()...); s.wellFormed(inputs) {
			return inputs, true
		}
	}
	return inputs, complete
}

func (s *splitter) wellFormed(inputs []input) bool {
	for _, in := range inputs {
		if s.check(in) != nil {
			return false
		}
	}
	return true
}
