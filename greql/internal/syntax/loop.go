package syntax

import "strings"

func (p *parser) quantified() Expr {
	loop := &Loop{}
	switch p.peek().Text {
	case "forall":
		loop.Shape = ForAll
	case "exists":
		loop.Shape = Exists
	case "exists!":
		loop.Shape = ExistsOne
	default:
		return p.conditional()
	}
	defer p.ascend(p.descend())
	start := p.advance().Start
	loop.Decls = []Declaration{p.declaration()}
	for p.accept(",") {
		if p.atDeclaration() {
			loop.Decls = append(loop.Decls, p.declaration())
		} else {
			loop.Conditions = append(loop.Conditions, p.expr())
		}
	}
	p.expect("@")
	loop.Results = []Expr{p.expr()}
	loop.Span = p.since(start, start)
	return loop
}

func (p *parser) atDeclaration() bool {
	for i := p.next; p.ahead(i).Kind == Name && i < p.next+2*MaxDepth; i += 2 {
		if after := p.ahead(i + 1).Text; after != "," {
			return after == ":"
		}
	}
	return false
}

func (p *parser) declaration() Declaration {
	names := p.names()
	p.expect(":")
	return Declaration{names, p.expr()}
}

func (p *parser) from() Expr {
	start := p.advance().Start
	loop := &Loop{}
	for more := true; more; more = p.accept(",") {
		loop.Decls = append(loop.Decls, p.declaration())
	}
	if p.accept("with") {
		loop.Conditions = []Expr{p.expr()}
	}
	p.report(loop)
	p.expect("end")
	loop.Span = p.since(start, start)
	return loop
}

func (p *parser) report(loop *Loop) {
	t := p.peek()
	if t.Kind != Keyword || !strings.HasPrefix(t.Text, "report") {
		err := p.expected("'report'")
		if t.Text == "where" || t.Text == "end" {
			err.Hint = "the form is: from x: range with condition report value end"
		}
		panic(err)
	}
	p.next++
	form, limited := strings.CutSuffix(t.Text, "N")
	if limited {
		loop.Limit = p.expr()
		p.expect(":")
	}
	switch form {
	case "reportMap":
		key := p.expr()
		p.expect("->")
		loop.Shape, loop.Results = Map, []Expr{key, p.expr()}
		return
	case "reportSet":
		loop.Shape = Set
	}
	for more := true; more; more = p.accept(",") {
		loop.Results = append(loop.Results, p.expr())
		var title Expr
		if form == "report" && p.accept("as") {
			loop.Shape, title = Table, p.expr()
		}
		loop.Titles = append(loop.Titles, title)
	}
	if loop.Shape != Table {
		loop.Titles = nil
	}
}
