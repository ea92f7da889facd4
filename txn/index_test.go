package txn_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

func TestCandidates(t *testing.T) {
	g := must(txntest.Scratch(t).Create("main", workshop))
	for i, mass := range []float64{-10, math.Copysign(0, -1), 0, 10, math.NaN()} {
		part := addVertex(g, "Part").Element()
		set(g, part, "mass", graph.Double(mass))
		set(g, part, "count", graph.Integer(int32(20-10*i)))
		set(g, part, "name", []graph.Value{graph.String(""), graph.String("a"), graph.String("ab"), graph.String("b"), {}}[i])
	}
	indexes := map[string]*txn.Index{}
	for _, name := range []string{"mass", "count", "name"} {
		check(g.AddIndex(background, class("Part"), name))
		indexes[name] = g.IndexFor(class("Part").Family(), name)
	}
	var open graph.Value
	for _, c := range []struct {
		attribute string
		low, high graph.Value
		want      []uint32 // nil if the bounds do not suit
	}{
		{"count", graph.Integer(-10), graph.Long(10), []uint32{2, 3, 4}},
		{"count", graph.Double(-0.5), graph.Double(10), []uint32{2, 3}},
		{"count", open, graph.Integer(-20), []uint32{5}},
		{"count", graph.Integer(1), graph.Integer(-1), []uint32{}},
		{"count", graph.Double(1e300), open, nil},
		{"count", graph.String("1"), open, nil},
		{"mass", graph.Integer(0), graph.Integer(0), []uint32{2, 3}},
		{"mass", graph.Double(5), open, []uint32{4, 5}},
		{"mass", graph.Double(math.NaN()), open, nil},
		{"name", graph.String("a"), graph.String("ab"), []uint32{2, 3}},
		{"name", graph.String(""), graph.String(""), []uint32{1}},
		{"name", open, open, []uint32{1, 2, 3, 4}},
		{"name", graph.Integer(1), open, nil},
	} {
		if got, ok := indexes[c.attribute].Candidates(c.low, c.high); !slices.Equal(got, c.want) || ok != (c.want != nil) {
			t.Errorf("%s from %v to %v: got %v %v, want %v", c.attribute, c.low, c.high, got, ok, c.want)
		}
	}

	if g.IndexFor(class("Named").Family(), "name") == nil {
		t.Error("the index on Part does not serve Named, which has only parts")
	}
	addVertex(g, "Box")
	if g.IndexFor(class("Named").Family(), "name") != nil {
		t.Error("the index on Part serves Named, which has a box")
	}
}

func TestIndexSplitsAndEmptiesItsChunks(t *testing.T) {
	const parts = 3000
	store := txntest.Open(t)
	update(store, func(g *txn.Graph) {
		check(g.AddIndex(background, class("Part"), "count"))
		for i := range int32(parts) {
			set(g, addVertex(g, "Part").Element(), "count", graph.Integer(i*7%parts))
		}
	})
	update(store, func(g *txn.Graph) {
		lower, _ := g.Indexes()[0].Candidates(graph.Value{}, graph.Integer(parts-11))
		for _, handle := range lower {
			check(g.DeleteVertex(graph.Vertex(handle)))
		}
	})
	view(store, func(g *txn.Graph) {
		if rest, _ := g.Indexes()[0].Candidates(graph.Integer(0), graph.Value{}); len(rest) != 10 {
			t.Errorf("%d parts are left, want 10", len(rest))
		}
	})
}
