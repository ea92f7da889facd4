package gretl

import (
	"errors"
	"strings"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
)

// A Query is a GReQL query within a script.
type Query struct {
	place
	end   int
	alias Name         // of the graph to run on; empty for the source
	paper *greql.Query // nil if only the other dialect accepts the text
}

// Query reads `<==` and the query after it, which ends at the next `;` or `<==`.
func (p *Parser) Query() *Query {
	p.Expect("<==")
	return p.bareQuery()
}

// optionalQuery lets a declaration end without one. Its ";" is needed then, so that a shell
// waits for a query on the next line.
func (p *Parser) optionalQuery() *Query {
	if p.sees(";") {
		return nil
	}
	return p.Query()
}

func (p *Parser) bareQuery() *Query {
	alias := p.alias()
	start := p.next.start
	end := greql.QueryEnd(p.script.text.Content, start)
	q := p.queryBetween(alias, start, end)
	p.moveTo(end)
	return q
}

// quotedQuery reads a query that stands in a string, as those of a template do.
func (p *Parser) quotedQuery() *Query {
	t := p.take(stringToken, "a query in quotes")
	if p.err != nil {
		return nil
	}
	var alias Name
	if p.moveTo(t.start + 1); p.next.start < t.end-1 {
		alias = p.alias()
	}
	q := p.queryBetween(alias, min(p.next.start, t.end-1), t.end-1)
	p.moveTo(t.end)
	return q
}

// alias reads an optional #name#.
func (p *Parser) alias() Name {
	if !p.Accept("#") {
		return Name{}
	}
	name := p.word("the alias of a graph")
	p.Expect("#")
	return name
}

func (p *Parser) queryBetween(alias Name, start, end int) *Query {
	if p.err != nil {
		return nil
	}
	q, err := parseQuery(p.script.text, alias, start, end)
	if err != nil {
		p.fail(err)
	}
	return q
}

func parseQuery(text *source.Text, alias Name, start, end int) (*Query, error) {
	q := &Query{place: place{text: text, offset: start}, end: end, alias: alias}
	var err error
	if q.paper, err = q.parse(greql.Paper); err == nil {
		return q, nil
	}
	if _, other := q.parse(greql.JGraLab8); other == nil {
		return q, nil
	}
	if fault, ok := errors.AsType[*source.Error](err); ok && end < len(text.Content) {
		if errors.Is(err, greql.ErrIncomplete) {
			fault.Err = nil // the query has ended, so more text cannot mend it
		}
		if fault.Hint == "" && strings.HasPrefix(text.Content[end:], "<==") {
			fault.Hint = `this query runs up to the next "<=="; is a ";" missing?`
		}
	}
	return nil, err
}

func (q *Query) parse(dialect greql.Dialect) (*greql.Query, error) {
	if dialect == greql.Paper && q.paper != nil {
		return q.paper, nil
	}
	return greql.ParseSpan(q.text, q.offset, q.end, dialect)
}

// holds reports whether an error points into the query's own text.
func (q *Query) holds(fault *source.Error) bool {
	first, last := q.errorf("").Line, q.text.Errorf(q.end, "").Line
	return fault.File == q.text.Name && first <= fault.Line && fault.Line <= last
}
