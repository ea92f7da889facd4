package gretl

import (
	"strconv"
	"strings"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
)

// A Parser reads the arguments of an operation. It keeps its first error, after which Accept is
// false and the other methods return zero values, so a parse function needs no checks of its own.
type Parser struct {
	script  *Script
	library *library
	next    token
	err     error

	nesting           int // of loops and named operations
	line, lineCounted int // the line at the offset lineCounted
}

// A Name is a name at its place in a script.
type Name struct {
	Text string
	at   place
}

func newParser(script *Script, l *library) *Parser {
	return &Parser{script: script, library: l, next: scan(script.text.Content, 0), line: 1 + script.text.LinesBefore}
}

// Accept reads the next word or symbol if it is the given one, and reports whether it was.
func (p *Parser) Accept(word string) bool {
	found := p.sees(word)
	if found {
		p.advance()
	}
	return found
}

// Expect reads a word or symbol that must come next.
func (p *Parser) Expect(word string) {
	if !p.Accept(word) {
		p.expected(strconv.Quote(word))
	}
}

// Name reads a name, which may be qualified. The argument says what it stands for, as in "a class".
func (p *Parser) Name(what string) Name {
	at := p.here()
	return Name{strings.Join(p.nameParts(what), "."), at}
}

// Text reads a string in single or double quotes. The argument is as for Name.
func (p *Parser) Text(what string) string { return p.take(stringToken, what).content() }

// Number reads a whole number without a sign. The argument is as for Name.
func (p *Parser) Number(what string) int {
	at := p.here()
	n, err := strconv.ParseInt(p.take(numberToken, what).text, 10, 32)
	if err != nil {
		p.fail(at.errorf("this number is too large"))
	}
	return int(n)
}

// Failf reports a mistake at the next word.
func (p *Parser) Failf(format string, args ...any) { p.fail(p.here().errorf(format, args...)) }

// nameParts reads a name with dots. A leading dot, which stands for the default package, is dropped.
// A dot after white space begins the next name.
func (p *Parser) nameParts(what string) []string {
	p.Accept(".")
	end := p.next.end
	parts := []string{p.word(what).Text}
	for p.sees(".") && p.next.start == end && p.peek(1).text != "*" {
		p.advance()
		end = p.next.end
		parts = append(parts, p.word("a name").Text)
	}
	return parts
}

// word reads a name without dots.
func (p *Parser) word(what string) Name {
	at := p.here()
	return Name{p.take(wordToken, what).content(), at}
}

// names reads one or more names, up to the end of the statement.
func (p *Parser) names(what string) []Name {
	names := []Name{p.Name(what)}
	for p.seesName() {
		names = append(names, p.Name(what))
	}
	return names
}

// commaList calls item for each entry of a list that has at least one.
func (p *Parser) commaList(item func()) {
	for more := true; more; more = p.Accept(",") {
		item()
	}
}

func (p *Parser) take(kind tokenKind, what string) token {
	t := p.next
	if !p.seesKind(kind) {
		p.expected(what)
		return token{}
	}
	p.advance()
	return t
}

func (p *Parser) sees(word string) bool        { return p.err == nil && p.next.text == word }
func (p *Parser) seesKind(kind tokenKind) bool { return p.err == nil && p.next.kind == kind }
func (p *Parser) seesName() bool               { return p.seesKind(wordToken) || p.sees(".") }

// peek returns the token n places after the next one.
func (p *Parser) peek(n int) token {
	t := p.next
	for range n {
		t = scan(p.script.text.Content, t.end)
	}
	return t
}

func (p *Parser) advance()          { p.moveTo(p.next.end) }
func (p *Parser) moveTo(offset int) { p.next = scan(p.script.text.Content, offset) }
func (p *Parser) here() place       { return place{text: p.script.text, offset: p.next.start} }

func (p *Parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *Parser) expected(what string) {
	if p.err != nil {
		return
	}
	var fault *source.Error
	if p.next.kind == openToken {
		fault = p.here().errorf("this string, name or comment is never closed")
	} else {
		fault = p.here().errorf("expected %s, found %s", what, p.next)
	}
	if p.next.kind == endToken || p.next.kind == openToken {
		fault.Err = greql.ErrIncomplete
	}
	p.fail(fault)
}
