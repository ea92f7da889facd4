package language

import (
	"fmt"
	"slices"

	"pgregory.net/rapid"
)

const unreachable = 1 << 20

// A description is the text of a path description with its meaning in one net, worked out without
// an automaton: as relations between all vertices, and as a test that tries every way to cut a walk.
type description struct {
	text    string
	atomic  bool                           // the text needs no parentheses
	costs   [maxVertices][maxVertices]int  // the edges of a shortest match
	uses    [maxVertices][maxVertices]uint // a bit for each edge that is on any match
	matches func(walk) bool
}

func nothing() (d description) {
	for v := range d.costs {
		for w := range d.costs[v] {
			d.costs[v][w] = unreachable
		}
	}
	return d
}

func (d *description) add(v, w, cost int, uses uint) {
	if cost < unreachable {
		d.costs[v][w], d.uses[v][w] = min(d.costs[v][w], cost), d.uses[v][w]|uses
	}
}

func (d description) named(format string, parts ...any) description {
	d.text, d.atomic = fmt.Sprintf(format, parts...), false
	return d
}

func (d description) String() string {
	if d.atomic {
		return d.text
	}
	return "(" + d.text + ")"
}

func (n *net) stay(allowed func(v int) bool) description {
	d := nothing()
	for v := range n.size {
		if allowed(v) {
			d.add(v, v, 0, 0)
		}
	}
	d.matches = func(w walk) bool { return len(w.edges) == 0 && allowed(w.start) }
	return d
}

func (n *net) step(allowed func(crossing) bool) description {
	d := nothing()
	for _, c := range n.crossings() {
		if allowed(c) {
			d.add(c.from, c.to, 1, 1<<c.edge)
		}
	}
	d.matches = func(w walk) bool { return len(w.edges) == 1 && w.edges[0].from == w.start && allowed(w.edges[0]) }
	return d
}

func either(p, q description) description {
	d := p
	for v := range maxVertices {
		for w := range maxVertices {
			d.add(v, w, q.costs[v][w], q.uses[v][w])
		}
	}
	d.matches = func(w walk) bool { return p.matches(w) || q.matches(w) }
	return d
}

func sequence(p, q description) description {
	d := nothing()
	for v := range maxVertices {
		for via := range maxVertices {
			for w := range maxVertices {
				d.add(v, w, p.costs[v][via]+q.costs[via][w], p.uses[v][via]|q.uses[via][w])
			}
		}
	}
	d.matches = func(w walk) bool { return anyCut(w, 0, len(w.edges), p.matches, q.matches) }
	return d
}

func anyCut(w walk, first, last int, before, after func(walk) bool) bool {
	for i := first; i <= last; i++ {
		if head, tail := w.split(i); before(head) && after(tail) {
			return true
		}
	}
	return false
}

func repeated(p description) description {
	d := p
	for before := nothing(); d.costs != before.costs || d.uses != before.uses; {
		before, d = d, either(d, sequence(d, p))
	}
	d.matches = func(w walk) bool { return p.matches(w) || anyCut(w, 1, len(w.edges)-1, p.matches, d.matches) }
	return d
}

func backwards(p description) description {
	d := nothing()
	for v := range maxVertices {
		for w := range maxVertices {
			d.add(w, v, p.costs[v][w], p.uses[v][w])
		}
	}
	d.matches = func(w walk) bool { return p.matches(w.back()) }
	return d
}

// A choice is a piece of syntax with its meaning.
type choice[T any] struct {
	text    string
	meaning func(T) bool
}

func pick[T any](t *rapid.T, choices ...choice[T]) choice[T] {
	return choices[rapid.IntRange(0, len(choices)-1).Draw(t, "choice")]
}

func (n *net) drawStep(t *rapid.T) description {
	type option = choice[crossing]
	always := func(crossing) bool { return true }
	of := func(c crossing, classes ...string) bool { return slices.Contains(classes, n.edges[c.edge].class) }
	named := rapid.IntRange(0, len(n.edges)-1).Draw(t, "edge")
	operand := fmt.Sprintf("getEdge(%d)", (named+1)*rapid.SampledFrom([]int{1, -1}).Draw(t, "sign"))
	if rapid.IntRange(0, 7).Draw(t, "along") == 7 {
		along := pick(t,
			option{"--" + operand + "->", func(c crossing) bool { return c.edge == named && c.forward }},
			option{"<-" + operand + "--", func(c crossing) bool { return c.edge == named && !c.forward }},
			option{"--" + operand + "--", func(c crossing) bool { return c.edge == named }})
		return n.step(along.meaning).named("%s", along.text)
	}
	arrow := pick(t,
		option{"-->", func(c crossing) bool { return c.forward }},
		option{"<->", always},
		option{"<--", func(c crossing) bool { return !c.forward }},
		option{"<>--", func(c crossing) bool { return c.forward && of(c, "Y") || !c.forward && of(c, "Z") }},
		option{"--<>", func(c crossing) bool { return !c.forward && of(c, "Y") || c.forward && of(c, "Z") }})
	types := pick(t,
		option{"", always}, option{"", always},
		option{"X", func(c crossing) bool { return of(c, "X", "Y") }},
		option{"X!, Z", func(c crossing) bool { return of(c, "X", "Z") }},
		option{"^Y", func(c crossing) bool { return of(c, "X", "Z") }},
		option{"xTo", func(c crossing) bool { return c.forward && of(c, "X", "Y") }},
		option{"yFrom, zTo", func(c crossing) bool { return !c.forward && of(c, "Y") || c.forward && of(c, "Z") }},
		option{"Z, xFrom", func(c crossing) bool { return of(c, "Z") || !c.forward }})
	predicate := pick(t,
		option{"", always}, option{"", always}, option{"", always},
		option{" @ thisEdge.k > 0", func(c crossing) bool { return n.edges[c.edge].k > 0 }},
		option{" @ (list(true, false)[thisEdge.k])", func(c crossing) bool { return n.edges[c.edge].k == 0 }})
	d := n.step(func(c crossing) bool { return arrow.meaning(c) && types.meaning(c) && predicate.meaning(c) })
	if d.text, d.atomic = arrow.text, true; types.text+predicate.text != "" {
		d.text += "{" + types.text + predicate.text + "}"
	}
	return d
}

func (n *net) drawRestriction(t *rapid.T) choice[int] {
	return pick(t,
		choice[int]{"B", func(v int) bool { return n.vertices[v].class == "B" }},
		choice[int]{"@ thisVertex.k < 2", func(v int) bool { return n.vertices[v].k < 2 }},
		choice[int]{"A! @ thisVertex.k > 0", func(v int) bool { return n.vertices[v].class == "A" && n.vertices[v].k > 0 }})
}

func (n *net) drawIntermediate(t *rapid.T) choice[int] {
	return pick(t,
		choice[int]{"getVertex(1)", func(v int) bool { return v == 0 }},
		choice[int]{"V{B}", func(v int) bool { return n.vertices[v].class == "B" }},
		choice[int]{"list(getVertex(2), getVertex(3))", func(v int) bool { return v == 1 || v == 2 }})
}

func (n *net) drawDescription(t *rapid.T, depth int) description {
	if depth <= 0 {
		return n.drawStep(t)
	}
	p, empty := n.drawDescription(t, depth-1), n.stay(func(int) bool { return true })
	other := func() description { return n.drawDescription(t, rapid.IntRange(0, depth-1).Draw(t, "depth")) }
	switch rapid.SampledFrom([]string{"p q", "|", "+", "*", "[]", "^2", "^-1", "^-2", "goal", "start", "via"}).Draw(t, "operator") {
	case "p q":
		q := other()
		return sequence(p, q).named("%s %s", p, q)
	case "|":
		q := other()
		return either(p, q).named("%s | %s", p.text, q.text)
	case "+":
		return repeated(p).named("%s+", p)
	case "*":
		return either(empty, repeated(p)).named("%s*", p)
	case "[]":
		return either(empty, p).named("[%s]", p.text)
	case "^2":
		return sequence(p, p).named("%s^2", p)
	case "^-1":
		return backwards(p).named("%s^-1", p)
	case "^-2":
		return backwards(sequence(p, p)).named("%s^-2", p)
	case "goal":
		r := n.drawRestriction(t)
		return sequence(p, n.stay(r.meaning)).named("%s & {%s}", p, r.text)
	case "start":
		r := n.drawRestriction(t)
		return sequence(n.stay(r.meaning), p).named("{%s} & %s", r.text, p)
	default:
		x, q := n.drawIntermediate(t), other()
		return sequence(sequence(p, n.stay(x.meaning)), q).named("%s %s %s", p, x.text, q)
	}
}
