package gretl

import (
	"maps"
	"slices"

	"github.com/tgdb/tgdb/graph"
)

// A template is the graph that MatchReplace or CreateSubgraph makes of each match.
type template struct{ vertices, edges []*part }

// A part is a vertex or an edge of a template.
type part struct {
	place
	kind      graph.ElementKind
	class     Name
	classFrom *Query // computes the name of the class
	subject   *Query // gives the old element, or the archetype
	settings  []setting
	copyRest  bool // the body ends in "..."
	from, to  int  // an edge's ends, as positions in vertices
}

type setting struct {
	attribute Name
	value     *Query
}

func (p *part) hasClass() bool { return p.class.Text != "" || p.classFrom != nil }

type templateParser struct {
	*Parser
	template
	labels map[string]int
}

// template reads
//
//	(vertex {("-->" | "<--") ["{" body "}"] vertex}),..
func (p *Parser) template() *template {
	t := &templateParser{Parser: p, labels: map[string]int{}}
	p.commaList(func() {
		for left := t.vertex(); p.sees("-->") || p.sees("<--"); {
			left = t.edgeFrom(left)
		}
	})
	return &t.template
}

// vertex reads `[label] "(" body ")"` or a label alone, and returns the vertex's position.
func (t *templateParser) vertex() int {
	v := &part{place: t.here(), kind: graph.VertexElement}
	if !t.sees("(") {
		label := t.word("a vertex, such as ('$')")
		position, known := t.labels[label.Text]
		switch declares := t.sees("("); {
		case known && declares:
			t.fail(v.errorf("the template has a vertex %s already", label.Text))
		case known:
			return position
		case t.seesKind(endToken):
			t.expected(`"("`)
		case !declares:
			t.fail(v.errorf("the template has no vertex %s so far", label.Text).
				Suggest(label.Text, slices.Sorted(maps.Keys(t.labels))))
		}
		t.labels[label.Text] = len(t.vertices)
	}
	t.Expect("(")
	t.partBody(v, ")")
	if !v.hasClass() && v.subject == nil {
		t.fail(v.errorf("a vertex needs a class, a query in quotes, or both"))
	}
	t.vertices = append(t.vertices, v)
	return len(t.vertices) - 1
}

// edgeFrom reads an arrow and the vertex after it, whose position it returns.
func (t *templateParser) edgeFrom(left int) int {
	e := &part{place: t.here(), kind: graph.EdgeElement}
	forward := t.sees("-->")
	if t.advance(); t.Accept("{") {
		t.partBody(e, "}")
	}
	right := t.vertex()
	if e.from, e.to = right, left; forward {
		e.from, e.to = left, right
	}
	t.edges = append(t.edges, e)
	return right
}

// partBody reads
//
//	[Class | "#" 'Q'] ['Q'] ["|" (attribute "=" 'Q' | "..."),..] closer
func (t *templateParser) partBody(p *part, closer string) {
	if t.Accept("#") {
		p.classFrom = t.quotedQuery()
	} else if t.seesName() {
		p.class = t.Name("a class")
	}
	if t.seesKind(stringToken) {
		p.subject = t.quotedQuery()
	}
	for more := t.Accept("|") && !t.sees(closer); more; more = t.Accept(",") {
		if t.sees("...") && p.subject == nil {
			t.Failf(`"..." copies from the old element, but no query gives one`)
		}
		if p.copyRest = t.Accept("..."); p.copyRest {
			break
		}
		attribute := t.word("an attribute")
		t.Expect("=")
		p.settings = append(p.settings, setting{attribute, t.quotedQuery()})
	}
	t.Expect(closer)
}
