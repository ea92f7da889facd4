package syntax

// expr parses a whole expression where a `--` may start a path again.
func (p *parser) expr() Expr {
	inArrow := p.inArrow
	p.inArrow = false
	e := p.onExpr()
	p.inArrow = inArrow
	return e
}

func (p *parser) onExpr() Expr {
	start := p.peek().Start
	if !p.accept("on") {
		return p.let()
	}
	defer p.ascend(p.descend())
	subgraph := p.expr()
	p.expect(":")
	body := p.where()
	return &On{p.since(start, start), subgraph, body}
}

func (p *parser) let() Expr {
	start := p.peek().Start
	if !p.accept("let") {
		return p.where()
	}
	defer p.ascend(p.descend())
	defs := p.definitions()
	p.expect("in")
	body := p.let()
	return &Let{Span: p.since(start, start), Defs: defs, Body: body}
}

func (p *parser) where() Expr {
	start := p.peek().Start
	body := p.quantified()
	if !p.accept("where") {
		return body
	}
	defer p.ascend(p.descend())
	defs := p.definitions()
	return &Let{Span: p.since(start, start), Where: true, Defs: defs, Body: body}
}

// definitions leaves a comma alone unless a definition follows: it may belong to an enclosing list.
func (p *parser) definitions() []Definition {
	var defs []Definition
	for {
		name := p.name("a name to define")
		p.expect(":=")
		defs = append(defs, Definition{name, p.expr()})
		after := p.ahead(p.next + 2)
		if after.Text != ":=" && after.Kind != End || !p.accept(",") {
			return defs
		}
	}
}

func (p *parser) conditional() Expr {
	start := p.peek().Start
	test := p.binary(1)
	if !p.accept("?") {
		return test
	}
	defer p.ascend(p.descend())
	then := p.conditional()
	p.expect(":")
	otherwise := p.conditional()
	return &Conditional{p.since(start, start), test, then, otherwise}
}

// additive is the loosest precedence that groups to the left.
const additive = 6

// binaryOperator returns the function behind an operator and its precedence, which is 0 for other tokens.
func binaryOperator(text string) (function string, precedence int) {
	switch text {
	case "or":
		return "or", 1
	case "xor":
		return "xor", 2
	case "and":
		return "and", 3
	case "=":
		return "equals", 4
	case "<>":
		return "nequals", 4
	case "<":
		return "leThan", 5
	case "<=":
		return "leEqual", 5
	case ">":
		return "grThan", 5
	case ">=":
		return "grEqual", 5
	case "=~":
		return "reMatch", 5
	case "+":
		return "add", additive
	case "-":
		return "sub", additive
	case "++":
		return "concat", additive
	case "*":
		return "mul", 7
	case "/":
		return "div", 7
	case "%":
		return "mod", 7
	}
	return "", 0
}

// binary parses operators of at least the given precedence.
func (p *parser) binary(least int) Expr {
	defer p.ascend(p.depth)
	start := p.peek().Start
	left := p.unary()
	for {
		function, precedence := binaryOperator(p.peek().Text)
		if precedence < least {
			return left
		}
		p.descend()
		at := p.advance().Start
		if precedence >= additive {
			precedence++
		}
		right := p.binary(precedence)
		left = p.operator(start, at, function, left, right)
	}
}

func (p *parser) operator(start, at int, function string, args ...Expr) *Call {
	return &Call{Span: p.since(start, at), Name: function, Operator: true, Args: args}
}

func (p *parser) unary() Expr {
	start := p.peek().Start
	switch {
	case p.accept("not"):
		return p.operator(start, start, "not", p.pathExpr())
	case p.accept("-"):
		return p.operator(start, start, "neg", p.pathExpr())
	}
	return p.pathExpr()
}

func (p *parser) access() Expr {
	defer p.ascend(p.descend())
	start := p.peek().Start
	e := p.primary()
	for {
		at := p.peek().Start
		switch {
		case p.accept("."):
			at = p.peek().Start
			name := p.word("an attribute")
			e = &Member{p.since(start, at), e, name}
		case !p.atPath() && p.accept("["):
			index := p.expr()
			p.expect("]")
			e = p.operator(start, at, "get", e, index)
		default:
			return e
		}
		p.descend()
	}
}

func (p *parser) atPrimary() bool {
	t := p.peek()
	switch t.Text {
	case "(", "V", "E", "list", "set", "tup", "map", "rec", "from",
		"true", "false", "undefined", "NaN", "thisVertex", "thisEdge":
		return true
	}
	return t.Kind == Name || t.Kind == Integer || t.Kind == Double || t.Kind == String
}

func (p *parser) primary() Expr {
	t := p.peek()
	place := Span{t.Start, t.Start, t.End}
	switch t.Text {
	case "(":
		p.next++
		e := p.expr()
		p.expect(")")
		return e
	case "V", "E":
		p.next++
		types := p.typeList()
		return &Extent{p.since(t.Start, t.Start), t.Text == "E", types}
	case "list", "set", "tup", "map", "rec":
		return p.construct()
	case "from":
		return p.from()
	case "thisVertex", "thisEdge":
		return &Ident{place, p.advance().Text}
	case "and", "or", "xor":
		if p.ahead(p.next+1).Text == "(" {
			return p.call()
		}
	}
	switch {
	case t.Kind != Name:
		return &Literal{place, p.literal()}
	case !p.atCall():
		return p.name("a name")
	case t.Text == "bag":
		return p.construct()
	}
	return p.call()
}

// atCall tells f(x) and f{T}(x) from v (-->) and v {T} & -->.
func (p *parser) atCall() bool {
	t := p.ahead(p.next + 1)
	return t.Text == "(" && !t.isPath || t.Text == "{" && (t.partner == 0 || p.ahead(t.partner+1).Text != "&")
}

func (p *parser) call() Expr {
	start := p.peek().Start
	call := &Call{Name: p.word("a function")}
	call.Types = p.typeList()
	if bare := call.Name == "vSubgraph" || call.Name == "eSubgraph"; !bare || p.at("(") {
		p.arguments(func() { call.Args = append(call.Args, p.expr()) })
	}
	call.Span = p.since(start, start)
	return call
}

// arguments parses a possibly empty list in parentheses.
func (p *parser) arguments(argument func()) {
	p.expect("(")
	if p.accept(")") {
		return
	}
	for argument(); !p.accept(")"); argument() {
		if !p.accept(",") {
			p.failExpected("',' or ')'")
		}
	}
}

func (p *parser) construct() Expr {
	t := p.advance()
	c := &Construct{}
	add := func() { c.Args = append(c.Args, p.expr()) }
	switch t.Text {
	case "set":
		c.Shape = Set
		p.arguments(add)
	case "tup":
		c.Shape = Tuple
		p.arguments(add)
	case "map":
		c.Shape = Map
		p.arguments(func() { add(); p.expect("->"); add() })
	case "rec":
		c.Shape = Record
		p.arguments(func() { c.Names = append(c.Names, p.name("a component")); p.expect(":"); add() })
		if len(c.Args) == 0 {
			p.fail(t.Start, "a record needs at least one component")
		}
	default:
		p.arguments(func() { p.listEntry(c) })
	}
	c.Span = p.since(t.Start, t.Start)
	return c
}

func (p *parser) listEntry(c *Construct) {
	c.Args = append(c.Args, p.expr())
	if len(c.Args) == 1 && p.accept("..") {
		c.Shape, c.Args = Range, append(c.Args, p.expr())
		if !p.at(")") {
			p.failExpected("')'")
		}
	}
}

// typeList parses an optional list of classes in braces. It returns nil only if there are no braces.
func (p *parser) typeList() []Type {
	if !p.accept("{") {
		return nil
	}
	types := p.types()
	p.expect("}")
	return types
}

func (p *parser) types() []Type {
	types := []Type{}
	if p.at("}") || p.at("@") {
		return types
	}
	for more := true; more; more = p.accept(",") {
		t := Type{Excluded: p.accept("^")}
		start := p.peek().Start
		for t.Name = p.word("a class"); p.accept("."); {
			t.Name, t.Qualified = t.Name+"."+p.word("a class"), true
		}
		t.Exact = p.accept("!")
		t.Span = p.since(start, start)
		types = append(types, t)
	}
	return types
}
