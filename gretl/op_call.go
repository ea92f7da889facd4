package gretl

import (
	"maps"
	"slices"
)

// named is `name ::= Operation`.
type named struct {
	name string
	body *statement
}

func parseNamed(p *Parser) Operation {
	name := p.word("a name")
	p.Expect("::=")
	return named{name.Text, p.nested()}
}

func (op named) Apply(x *Execution) (int, error) {
	x.session.named[op.name] = op.body
	return 0, nil
}

func (op named) inner() []*statement { return []*statement{op.body} }

type callNamed struct{ name Name }

func parseCall(p *Parser) Operation { return callNamed{p.word("the name of an operation")} }

func (op callNamed) Apply(x *Execution) (int, error) {
	body := x.session.named[op.name.Text]
	if body == nil {
		known := slices.Sorted(maps.Keys(x.session.named))
		return 0, op.name.at.errorf("no operation is named %s", op.name.Text).Suggest(op.name.Text, known)
	}
	return x.run(body)
}
