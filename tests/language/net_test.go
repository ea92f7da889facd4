package language

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

const maxVertices = 5

// A net is a small graph, with a copy as plain data for the matcher. There, elements count from 0.
type net struct {
	graph    *txn.Graph
	size     int
	vertices []netElement
	edges    []netElement
	hiding   bool // queries run on the subgraph without the edges whose k is 2
}

type netElement struct {
	class        string
	k            int
	alpha, omega int
}

func netSchema(t *testing.T) *graph.Schema {
	k := []graph.AttributeDef{{Name: "k", Domain: graph.DomainRef{Name: "Integer"}}}
	end := func(role string, aggregation graph.Aggregation) graph.EndDef {
		return graph.EndDef{Class: "A", Max: graph.Unbounded, Role: role, Aggregation: aggregation}
	}
	schema, err := graph.NewSchema(graph.Definition{
		Name: "test.Net", GraphClass: graph.ClassDef{Name: "Net"},
		Classes: []graph.ClassDef{
			{Name: "A", Attributes: k},
			{Name: "B", Supers: []string{"A"}},
			{Name: "X", Kind: graph.EdgeElement, Attributes: k, From: end("xFrom", 0), To: end("xTo", 0)},
			{Name: "Y", Kind: graph.EdgeElement, Supers: []string{"X"}, From: end("yFrom", 0), To: end("yTo", graph.Shared)},
			{Name: "Z", Kind: graph.EdgeElement, Attributes: k, From: end("zFrom", graph.Shared), To: end("zTo", 0)},
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func drawNet(t *rapid.T, tx *txn.Tx, schema *graph.Schema) *net {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	g, err := tx.Create("main", schema)
	check(err)
	n := &net{graph: g, size: rapid.IntRange(1, maxVertices).Draw(t, "vertices"), hiding: rapid.Bool().Draw(t, "hiding")}
	draw := func(classes ...string) netElement {
		return netElement{class: rapid.SampledFrom(classes).Draw(t, "class"), k: rapid.IntRange(0, 2).Draw(t, "k")}
	}
	setK := func(el graph.Element, k int) { check(g.Set(el, g.Class(el).Attribute("k"), graph.Int(int64(k)))) }
	for range n.size {
		x := draw("A", "B")
		v, err := g.CreateVertex(schema.Class(x.class))
		check(err)
		setK(v.Element(), x.k)
		n.vertices = append(n.vertices, x)
	}
	for range 1 + n.size + rapid.IntRange(0, 4).Draw(t, "more edges") {
		x := draw("X", "Y", "Z")
		x.alpha, x.omega = rapid.IntRange(0, n.size-1).Draw(t, "alpha"), rapid.IntRange(0, n.size-1).Draw(t, "omega")
		e, err := g.CreateEdge(schema.Class(x.class), graph.Vertex(x.alpha+1), graph.Vertex(x.omega+1))
		check(err)
		setK(e.Element(), x.k)
		n.edges = append(n.edges, x)
	}
	return n
}

func (n *net) vertex(v int) graph.Value { return n.graph.Home().Vertex(graph.Vertex(v + 1)) }

// A crossing is an edge as a walk travels it.
type crossing struct {
	edge, from, to int
	forward        bool
}

func (c crossing) back() crossing { return crossing{c.edge, c.to, c.from, !c.forward} }

// crossings returns the ways across visible edges. Those from one vertex are in its incidence order.
func (n *net) crossings() (all []crossing) {
	for i, e := range n.edges {
		if c := (crossing{i, e.alpha, e.omega, true}); !n.hiding || e.k != 2 {
			all = append(all, c, c.back())
		}
	}
	return all
}

type walk struct {
	start int
	edges []crossing
}

func (w walk) end() int {
	if len(w.edges) == 0 {
		return w.start
	}
	return w.edges[len(w.edges)-1].to
}

// split cuts a walk after i edges.
func (w walk) split(i int) (head, tail walk) {
	head = walk{w.start, w.edges[:i:i]}
	return head, walk{head.end(), w.edges[i:]}
}

func (w walk) back() walk {
	back := walk{start: w.end()}
	for i := range w.edges {
		back.edges = append(back.edges, w.edges[len(w.edges)-1-i].back())
	}
	return back
}

// walkOf takes the ends of each edge from the net, so that a path with a gap is not matched.
func (n *net) walkOf(path graph.Value) walk {
	trace := path.Items()
	w := walk{start: int(trace[0].Vertex()) - 1}
	for i := 1; i < len(trace); i += 2 {
		e := int(trace[i].Edge().Normal()) - 1
		c := crossing{e, n.edges[e].alpha, n.edges[e].omega, true}
		if trace[i].Edge() < 0 {
			c = c.back()
		}
		w.edges = append(w.edges, c)
	}
	return w
}

// firstWalk tries, in incidence order, every way to continue a walk by some edges to a goal.
func (n *net) firstWalk(w walk, goal, more int, wanted func(walk) bool) []crossing {
	if more == 0 {
		if w.end() == goal && wanted(w) {
			return w.edges
		}
		return nil
	}
	for _, c := range n.crossings() {
		if c.from == w.end() {
			if found := n.firstWalk(walk{w.start, append(w.edges, c)}, goal, more-1, wanted); found != nil {
				return found
			}
		}
	}
	return nil
}
