package gretl

import (
	"strings"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
)

// maxNesting bounds loops within loops, domains within domains, and scripts that execute others.
const maxNesting = 100

// IsStatement reports whether a text starts like GReTL, and so is no query.
func IsStatement(text string) bool {
	p := newParser(&Script{text: &source.Text{Content: text}}, nil)
	imports := false
	for p.Accept("import") {
		parseImport(p)
		imports = p.Accept(";") || p.seesKind(endToken)
	}
	switch {
	case p.seesKind(endToken):
		return imports
	case !p.seesKind(wordToken):
		return false
	case p.seesHeader(), p.seesDefinition() != nil:
		return true
	}
	// A query may begin with a name too, but no query has a second name, a string or <== after it.
	second := p.peek(1)
	_, known := lookUp(p.next.text)
	return known || second.text == "<==" || second.kind == wordToken && !p.seesQueryKeyword()
}

func (p *Parser) seesQueryKeyword() bool {
	for _, t := range greql.Tokens(p.next.text + " " + p.peek(1).text) {
		if t.Kind == greql.TokenKeyword {
			return true
		}
	}
	return false
}

func (p *Parser) seesHeader() bool { return p.sees("transformation") && p.peek(1).kind == wordToken }

func (p *Parser) wholeScript() {
	if p.seesHeader() {
		p.advance()
		p.script.name = p.Name("a name").Text
		p.endStatement()
	}
	for p.err == nil && p.next.kind != endToken {
		p.script.statements = append(p.script.statements, p.statement())
		p.endStatement()
	}
}

func (p *Parser) endStatement() {
	if !p.seesKind(endToken) {
		p.Expect(";")
	}
}

// statement reads a statement without its closing semicolon.
func (p *Parser) statement() *statement {
	s := &statement{place: p.here(), name: p.next.text}
	p.line += strings.Count(s.text.Content[p.lineCounted:s.offset], "\n")
	p.lineCounted, s.line = s.offset, p.line

	if !p.seesKind(wordToken) {
		p.expected("a statement")
		return s
	}
	row := p.seesDefinition()
	if row != nil {
		s.name = p.next.content() + row.Name
	} else if row, _ = lookUp(p.next.text); row != nil {
		p.advance()
	} else {
		p.fail(p.unknownOperation())
		return s
	}
	s.Operation, s.traits = row.parse(p), row.traits
	if s.Operation == nil {
		p.fail(s.errorf("the parser of %s returned no operation", s.name))
	}
	if s.traits&declares != 0 {
		p.declaresSchema(s.place, s.name)
	}
	return s
}

func (p *Parser) unknownOperation() error {
	name := p.next.text
	fault := p.here().errorf("unknown operation %s", name).Suggest(name, operationNames())
	switch second := p.peek(1).text; {
	case fault.Hint != "":
	case second == "(":
		fault.Hint = "a helper is defined as " + name + "() := using a, b: QUERY;"
	case second == "=":
		fault.Hint = "a global is defined as " + name + " := QUERY;"
	case second == ";":
		fault.Hint = "a named operation is run as Call " + name + ";"
	}
	return fault
}

// seesDefinition tells the statements that begin with the name that they define.
func (p *Parser) seesDefinition() *row {
	switch second := p.peek(1).text; {
	case second == ":=":
		return &row{Description{Name: " :="}, 0, parseGlobal}
	case second == "::=":
		return &row{Description{Name: " ::="}, untraced, parseNamed}
	case second == "(" && p.peek(2).text == ")" && p.peek(3).text == ":=":
		return &row{Description{Name: "() :="}, untraced, parseHelper}
	default:
		return nil
	}
}

// declaresSchema notes a change to the schema. The first pass makes each once, so none may repeat.
func (p *Parser) declaresSchema(at place, what string) {
	p.script.declares = true
	if p.nesting > 0 {
		p.fail(at.errorf("%s changes the schema, so it cannot be part of a loop or a named operation", what))
	}
}

// nested reads a statement within another.
func (p *Parser) nested() *statement {
	p.nesting++
	defer func() { p.nesting-- }()
	if p.nesting > maxNesting {
		p.Failf("%w: operations are nested more than %d deep", greql.ErrLimit, maxNesting)
		return &statement{}
	}
	return p.statement()
}

// body reads the statements of a loop, up to the semicolon that closes it.
func (p *Parser) body() []*statement {
	var body []*statement
	for p.err == nil && (body == nil || !p.sees(";")) {
		if body != nil && p.seesKind(endToken) {
			p.expected(`the ";" that closes the loop`)
			break
		}
		body = append(body, p.nested())
		p.Expect(";")
	}
	return body
}
