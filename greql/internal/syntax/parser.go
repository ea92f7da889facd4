package syntax

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tgdb/tgdb/source"
)

// MaxDepth bounds the nesting of a query. Each operator of a chain such as a + b + c is a level.
const MaxDepth = 2000

var (
	// ErrIncomplete marks an error that more text could mend.
	ErrIncomplete = errors.New("the query is incomplete")
	// ErrLimit marks a refusal because a limit was passed.
	ErrLimit = errors.New("a limit was passed")
)

// TooDeep returns the refusal of a query that nests deeper than MaxDepth at offset.
func TooDeep(text *source.Text, offset int) *source.Error {
	err := text.Errorf(offset, "the query is nested deeper than the limit of %d levels", MaxDepth)
	err.Err = ErrLimit
	return err
}

// The parser descends recursively. It reports a mistake by a panic that Parse recovers.
type parser struct {
	text    *source.Text
	escapes bool
	tokens  []token // the last is End
	next    int
	depth   int
	inArrow bool // directly inside --e->, where `--` closes the arrow and starts no path
}

type token struct {
	Token
	partner int  // of a bracket: the index of its other half, or 0
	isPath  bool // of ( ) [ ]: they enclose a path description
}

// Parse parses text.Content[start:end]. With escapes, \n, \t, \r and \uXXXX in strings are decoded.
func Parse(text *source.Text, start, end int, escapes bool) (query *Query, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *source.Error:
			err = r
		default:
			panic(r)
		}
	}()
	p := &parser{text: text, escapes: escapes}
	p.scan(text.Content[:end], start)
	return p.query(), nil
}

// scan reads all tokens and pairs their brackets.
func (p *parser) scan(src string, offset int) {
	var open []int
	for t := Next(src, offset); t.Kind != End; t = Next(src, t.End) {
		if t.Open {
			p.failUnclosed(t)
		}
		if t.Kind == Comment {
			continue
		}
		offset = t.End
		p.tokens = append(p.tokens, token{Token: t})
		switch i := len(p.tokens) - 1; t.Text {
		case "(", "[", "{":
			if open = append(open, i); len(open) > MaxDepth {
				panic(TooDeep(p.text, t.Start))
			}
		case ")", "]", "}":
			if n := len(open) - 1; n >= 0 {
				p.pair(open[n], i)
				open = open[:n]
			}
		}
	}
	p.tokens = append(p.tokens, token{Token: Token{Start: offset, End: offset}})
	for _, i := range slices.Backward(open) {
		p.tokens[i].isPath = p.startsPath(i + 1)
	}
}

func (p *parser) failUnclosed(t Token) {
	what := "string"
	switch t.Kind {
	case Comment:
		what = "comment"
	case Name:
		what = "quoted name"
	default:
	}
	err := p.text.Errorf(t.Start, "this %s is never closed", what)
	err.Err = ErrIncomplete
	panic(err)
}

func (p *parser) query() *Query {
	q := &Query{Text: p.text}
	start := p.peek().Start
	for p.accept("import") {
		q.Imports = append(q.Imports, p.importName())
		p.expect(";")
	}
	if p.accept("using") {
		q.Using = p.names()
		p.expect(":")
	}
	q.Body = p.expr()
	if p.accept("store") {
		p.expect("as")
		q.StoreAs = p.name("a name").Name
	}
	if p.peek().Kind != End {
		p.failExpected("the end of the query")
	}
	q.Span = p.since(start, start)
	return q
}

func (p *parser) importName() *Ident {
	start := p.peek().Start
	name := p.word("a package")
	for p.accept(".") {
		if p.accept("*") {
			name += ".*"
			break
		}
		name += "." + p.word("a class or *")
	}
	return &Ident{p.since(start, start), name}
}

func (p *parser) peek() *token { return &p.tokens[p.next] }

// ahead returns the token at index i, or End beyond the last.
func (p *parser) ahead(i int) *token { return &p.tokens[min(i, len(p.tokens)-1)] }

// at tests for a keyword or an operator. Strings and quoted names never match, as they keep their quotes.
func (p *parser) at(text string) bool { return p.peek().Text == text }

func (p *parser) advance() *token {
	p.next++
	return &p.tokens[p.next-1]
}

func (p *parser) accept(text string) bool {
	if !p.at(text) {
		return false
	}
	p.next++
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.failExpected("'" + text + "'")
	}
}

// since returns the span from start to the last token read.
func (p *parser) since(start, at int) Span { return Span{start, at, p.tokens[p.next-1].End} }

// name reads a name that is no keyword.
func (p *parser) name(what string) *Ident {
	t := p.peek()
	if t.Kind == Keyword {
		err := p.expected(what)
		err.Hint = fmt.Sprintf("%s is a keyword; write `%[1]s` to use it as a name", t.Text)
		panic(err)
	}
	return &Ident{Span{t.Start, t.Start, t.End}, p.word(what)}
}

// word reads a name where keywords are ordinary names.
func (p *parser) word(what string) string {
	t := p.peek()
	if t.Kind != Name && t.Kind != Keyword {
		p.failExpected(what)
	}
	p.next++
	if t.Text[0] == '`' {
		return p.unquote(t, false)
	}
	return t.Text
}

func (p *parser) names() []*Ident {
	names := []*Ident{p.name("a variable")}
	for p.accept(",") {
		names = append(names, p.name("a variable"))
	}
	return names
}

// descend counts a level of nesting and returns the depth before it, for ascend.
func (p *parser) descend() int {
	if p.depth++; p.depth > MaxDepth {
		panic(TooDeep(p.text, p.peek().Start))
	}
	return p.depth - 1
}

func (p *parser) ascend(depth int) { p.depth = depth }

func (p *parser) fail(offset int, format string, args ...any) {
	panic(p.text.Errorf(offset, format, args...))
}

func (p *parser) failExpected(what string) { panic(p.expected(what)) }

func (p *parser) expected(what string) *source.Error {
	t := p.peek()
	if t.Kind == End {
		err := p.text.Errorf(t.Start, "expected %s, but the query ends here", what)
		err.Err = ErrIncomplete
		return err
	}
	found := fmt.Sprintf("'%.40s'", t.Text)
	switch t.Kind {
	case String:
		found = "a string"
	case Invalid:
		found = fmt.Sprintf("the character %q", t.Text)
	default:
	}
	err := p.text.Errorf(t.Start, "expected %s, found %s", what, found)
	err.Hint = p.hint()
	return err
}

// hint recognises a habit from another language, or a misspelt keyword, at the next token.
func (p *parser) hint() string {
	t := p.peek()
	pair := t.Text + p.ahead(p.next+1).Text
	switch {
	case pair == "!=":
		return "write <> for 'not equal'"
	case pair == "&&":
		return "write 'and'"
	case pair == "||":
		return "write 'or'"
	case t.Text == "=" && p.next > 0 && p.tokens[p.next-1].Text == "=":
		return "write a single = to compare"
	case t.Text == "<-":
		return "<- starts an arrow; to compare with a negative number, write < -"
	case t.Kind == Name && len(t.Text) > 2:
		if near := source.Nearest(t.Text, keywords[:]); near != "" {
			return fmt.Sprintf("did you mean %s?", near)
		}
	}
	switch t.Text {
	case "let", "on", "forall", "exists", "exists!", "not":
		return fmt.Sprintf("put the %s expression in parentheses", t.Text)
	}
	return ""
}
