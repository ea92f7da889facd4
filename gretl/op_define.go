package gretl

import "github.com/tgdb/tgdb/greql"

// maxGlobalDepth keeps a loop from nesting a variable until a walk over it overflows the stack.
const maxGlobalDepth = 2000

// global is `name := Q`.
type global struct {
	name  string
	query *Query
}

func parseGlobal(p *Parser) Operation {
	name := p.word("a name")
	p.Expect(":=")
	return global{name.Text, p.bareQuery()}
}

func (op global) Apply(x *Execution) (int, error) {
	value, err := x.Eval(op.query)
	if err != nil {
		return 0, err
	}
	if value.Depth() > maxGlobalDepth {
		return 0, op.query.errorf("%w: the value is nested more than %d deep", greql.ErrLimit, maxGlobalDepth)
	}
	x.session.env.SetGlobal(op.name, value)
	return 0, nil
}

// helper is `name() := using a, b: Q`.
type helper struct {
	name  string
	query *Query
}

func parseHelper(p *Parser) Operation {
	name := p.word("a name")
	p.Expect("(")
	p.Expect(")")
	p.Expect(":=")
	if p.sees("#") {
		p.Failf("a helper takes no alias: it runs on the graph of the query that calls it")
	}
	return helper{name.Text, p.bareQuery()}
}

func (op helper) Apply(x *Execution) (int, error) {
	q, err := op.query.parse(x.options.Dialect)
	if err == nil {
		x.session.env.SetHelper(op.name, q)
	}
	return 0, err
}

// importName is `import p.*` or `import p.C`.
type importName string

func parseImport(p *Parser) Operation {
	name := p.Name("a package or a class").Text
	if p.Accept(".") {
		p.Expect("*")
		name += ".*"
	}
	return importName(name)
}

func (op importName) Apply(x *Execution) (int, error) {
	x.session.env.Import(string(op))
	return 0, nil
}
