package txn_test

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

func build(store *txn.Store, fill func(*txn.Builder)) error {
	return store.Update(background, "build", func(tx *txn.Tx) error {
		must(must(tx.Build("main", workshop)).AddVertex(class("Box"))) // abandoned by the next
		b := must(tx.Build("main", workshop))
		fill(b)
		_, err := b.Finish(background)
		return err
	})
}

func TestBuilderKeepsIDsOrdersAndLabels(t *testing.T) {
	store := txntest.Open(t)
	check(build(store, func(b *txn.Builder) {
		forward := must(b.AddEdge(class("Link"), 0, 0))
		for _, id := range []int64{2_000_000_000, 5} {
			v := must(b.AddVertex(class("Mark"))).Element()
			check(errors.Join(b.SetID(v, id), b.SetLabel(v, "m"+strconv.FormatInt(id, 10)), b.SetNote(v, "\x00\xff")))
		}
		loop := must(b.AddEdge(class("Link"), 1, 1))
		check(errors.Join(b.SetEnds(forward, 1, 2), b.SetLabel(loop.Element(), "loop")))
		b.SetRank(-loop, 0)
	}))
	update(store, func(g *txn.Graph) { addVertex(g, "Mark") })
	view(store, func(g *txn.Graph) {
		want := `graph name=undefined
v2000000000 Mark [-2 1 2]
v5 Mark [-1]
v2000000001 Mark []
e1 Link v2000000000->v5 count=0
e2 Link v2000000000->v2000000000 count=0
`
		if got := txntest.Dump(g); got != want {
			t.Errorf("got\n%s", got)
		}
		for id, want := range map[int64]graph.Element{2_000_000_000: 1, 5: 2, 2_000_000_001: 3, 1: 0, -5: 0, 2_000_000_002: 0, 1 << 40: 0} {
			if got := g.ByID(graph.VertexElement, id); got != want {
				t.Errorf("the id %d gives %d, want %d", id, got, want)
			}
		}
		if g.ByLabel("m5") != 2 || g.ByLabel("loop") != graph.Edge(2).Element() || g.ByLabel("") != 0 || g.Note(2) != "\x00\xff" {
			t.Error("labels or notes were lost")
		}
	})
	update(store, func(g *txn.Graph) {
		if check(g.DeleteVertex(2)); g.ByLabel("m5") != 0 || g.ByID(graph.VertexElement, 5) != 0 {
			t.Error("a deleted vertex is found")
		}
	})
}

func TestBuilderRefusesAnIncompleteGraph(t *testing.T) {
	two := func(b *txn.Builder) { must(b.AddVertex(class("Mark"))); must(b.AddVertex(class("Mark"))) }
	for want, fill := range map[string]func(*txn.Builder){
		"the Link edge 1 lacks an end":     func(b *txn.Builder) { two(b); must(b.AddEdge(class("Link"), 1, 0)) },
		"only 1 of 2 elements have ids of": func(b *txn.Builder) { two(b); check(b.SetID(1, 4)) },
		"two elements have the id 4":       func(b *txn.Builder) { two(b); check(errors.Join(b.SetID(1, 4), b.SetID(2, 4))) },
	} {
		wantError(t, build(txntest.Open(t), fill), want)
	}
}

func TestBuilderSpillsAndStaysInvisible(t *testing.T) {
	const parts = 5000
	name := func(i int) graph.Value { return graph.String(strconv.Itoa(i) + strings.Repeat("x", 8000)) }
	store := txntest.Open(t)
	check(store.Update(background, "other", func(tx *txn.Tx) error { must(tx.Create("other", workshop)); return nil }))
	check(build(store, func(b *txn.Builder) {
		for i := range parts {
			check(b.Set(must(b.AddVertex(class("Part"))).Element(), class("Named").Attribute("name"), name(i+1)))
		}
		check(b.Set(1, class("Part").Attribute("spare"), graph.Boolean(true)))
		check(store.View(func(tx *txn.Tx) error {
			if len(tx.Graphs()) != 1 || store.Size() < 16<<20 {
				t.Errorf("during the build a reader sees %v in a file of %d bytes", tx.Graphs(), store.Size())
			}
			return nil
		}))
	}))
	view(store, func(g *txn.Graph) {
		for i := 1; i <= parts; i++ {
			spare, _ := g.Lookup(graph.Element(i), "spare")
			if got, _ := g.Lookup(graph.Element(i), "name"); !got.Equal(name(i)) || spare.Bool() != (i == 1) {
				t.Fatalf("part %d has the name %s", i, got.Brief())
			}
		}
	})
}

func TestBuilderStopsWithItsContext(t *testing.T) {
	b := must(txntest.Scratch(t).Build("main", workshop))
	ctx, cancel := context.WithCancel(background)
	cancel()
	if _, err := b.Finish(ctx); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	_, err := b.AddVertex(class("Mark"))
	wantError(t, err, "abandoned")
}
