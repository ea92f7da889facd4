package syntax

import "math"

// pair links two brackets and decides whether they enclose a path description. They do if their
// content starts and ends like one: (--> | <--) does, (--> v) and (v -->) do not. Inner brackets are
// paired first, so the parser never has to try one reading and go back.
func (p *parser) pair(open, closing int) {
	left, right := &p.tokens[open], &p.tokens[closing]
	left.partner, right.partner = closing, open
	left.isPath = left.Text != "{" && p.startsPath(open+1) && p.endsPath(closing-1) && !p.hasComma(open, closing)
	right.isPath = left.isPath
}

func (p *parser) startsPath(i int) bool {
	switch t := p.ahead(i); t.Text {
	case "-->", "<--", "<->", "<>--", "--<>", "--", "<-", "{":
		return true
	case "(", "[":
		return t.isPath
	}
	return false
}

func (p *parser) endsPath(i int) bool {
	switch t := &p.tokens[i]; t.Text {
	case "-->", "<--", "<->", "<>--", "--<>", "--", "->", "*", "+":
		return true
	case ")", "]":
		return t.isPath
	case "}":
		return t.partner > 0 && p.tokens[t.partner-1].Kind == Operator
	}
	return p.tokens[i-1].Text == "^" || p.tokens[i-1].Text == "-" && p.tokens[i-2].Text == "^"
}

// hasComma reports whether the brackets hold a list, as the arguments of f(-->, <--) do.
func (p *parser) hasComma(open, closing int) bool {
	nested := 0
	for i := open + 1; i < closing; i = max(i, p.tokens[i].partner) + 1 {
		switch p.tokens[i].Text {
		case "from":
			nested++
		case "end":
			nested--
		case ",":
			if nested == 0 {
				return true
			}
		}
	}
	return false
}

func (p *parser) atPath() bool { return p.startsPath(p.next) && (!p.inArrow || !p.at("--")) }

func (p *parser) pathExpr() Expr {
	start := p.peek().Start
	var from Expr
	if !p.atPath() {
		from = p.access()
		if at := p.peek().Start; p.accept(":-)") {
			return p.operator(start, at, "pathSystem", from, p.description())
		}
		if !p.atPath() {
			return from
		}
	}
	path, to := p.path()
	return &PathExpr{p.since(start, path.Start), from, to, path}
}

// description parses a path description that no vertex may follow.
func (p *parser) description() *PathExpr {
	path, to := p.path()
	if to != nil {
		p.fail(to.Place().Start, "expected an arrow after this intermediate vertex")
	}
	return &PathExpr{Span: path.Span, Path: path}
}

// path parses a description and the vertex after it, if any: only what follows a vertex tells
// whether it is intermediate or the last.
func (p *parser) path() (*Path, Expr) {
	defer p.ascend(p.descend())
	var choices []*Path
	for {
		choice, to := p.sequence()
		choices = append(choices, choice)
		if to != nil || !p.accept("|") {
			return combine(Alternative, choices), to
		}
	}
}

func (p *parser) sequence() (*Path, Expr) {
	parts := p.step(nil)
	for {
		if !p.atPath() {
			if !p.atPrimary() {
				return combine(Sequence, parts), nil
			}
			vertex := p.access()
			if !p.atPath() {
				return combine(Sequence, parts), vertex
			}
			parts = append(parts, &Path{Span: vertex.Place(), Op: Through, Element: vertex})
		}
		parts = p.step(parts)
	}
}

func combine(op PathOp, parts []*Path) *Path {
	if len(parts) == 1 {
		return parts[0]
	}
	start := parts[0].Start
	return &Path{Span: Span{start, start, parts[len(parts)-1].End}, Op: op, Parts: parts}
}

// step appends an iterated path, with the tests of the vertices before and after it, to parts.
func (p *parser) step(parts []*Path) []*Path {
	if p.at("{") {
		parts = append(parts, p.restriction(Test, p.peek().Start))
		p.expect("&")
	}
	parts = append(parts, p.iterated())
	if p.accept("&") {
		parts = append(parts, p.restriction(Test, p.peek().Start))
	}
	return parts
}

func (p *parser) restriction(op PathOp, start int) *Path {
	p.expect("{")
	path := &Path{Op: op, Types: p.types()}
	if p.accept("@") {
		path.Predicate = p.expr()
	}
	p.expect("}")
	path.Span = p.since(start, start)
	return path
}

func (p *parser) iterated() *Path {
	defer p.ascend(p.depth)
	start := p.peek().Start
	path := p.primaryPath()
	for {
		op, count := Power, 0
		switch {
		case p.accept("*"):
			op = Star
		case p.accept("+"):
			op = Plus
		case p.accept("^"):
			count = p.exponent()
		default:
			return path
		}
		p.descend()
		path = &Path{Span: p.since(start, start), Op: op, Parts: []*Path{path}, Count: count}
	}
}

func (p *parser) exponent() int {
	sign := 1
	if p.accept("-") {
		sign = -1
	}
	if p.peek().Kind != Integer {
		p.failExpected("a whole number as the exponent")
	}
	t := p.advance()
	n := p.integer(t)
	if n == 0 {
		p.fail(t.Start, "the exponent of a path cannot be 0")
	}
	return sign * int(min(n, math.MaxInt32))
}

func (p *parser) primaryPath() *Path {
	t := p.peek()
	switch t.Text {
	case "-->":
		return p.arrow(Forward)
	case "<--":
		return p.arrow(Backward)
	case "<->":
		return p.arrow(Either)
	case "<>--":
		return p.arrow(ToPart)
	case "--<>":
		return p.arrow(ToWhole)
	case "--", "<-":
		return p.edgeArrow()
	case "(":
		return p.group(Sequence, ")")
	case "[":
		return p.group(Optional, "]")
	}
	panic(p.expected("an arrow"))
}

func (p *parser) arrow(op PathOp) *Path {
	start := p.advance().Start
	if p.at("{") {
		return p.restriction(op, start)
	}
	return &Path{Span: p.since(start, start), Op: op}
}

func (p *parser) edgeArrow() *Path {
	first, inArrow := p.advance(), p.inArrow
	p.inArrow = true
	path := &Path{Element: p.onExpr()}
	p.inArrow = inArrow
	switch {
	case first.Text == "<-" && p.accept("--"):
		path.Op = Backward
	case first.Text == "--" && p.accept("->"):
		path.Op = Forward
	case first.Text == "--" && p.accept("--"):
		path.Op = Either
	default:
		err := p.expected("the rest of the arrow")
		err.Hint = "an edge is followed by --e->, <-e-- or --e--; before a minus sign, leave a space: a < -1, a - -1"
		panic(err)
	}
	path.Span = p.since(first.Start, first.Start)
	return path
}

func (p *parser) group(op PathOp, closing string) *Path {
	start, inArrow := p.advance().Start, p.inArrow
	p.inArrow = false
	inner := p.description().Path
	p.inArrow = inArrow
	p.expect(closing)
	return &Path{Span: p.since(start, start), Op: op, Parts: []*Path{inner}}
}
