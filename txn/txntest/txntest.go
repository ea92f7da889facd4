// Package txntest gives tests stores that check their own integrity when the test ends.
package txntest

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/txn"
)

// Open returns a new store in a temporary folder.
func Open(t testing.TB) *txn.Store {
	t.Helper()
	store, err := txn.Open(filepath.Join(t.TempDir(), "test.tgdb"), storage.Options{Create: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		report(t, store.Check(context.Background()))
		if err := store.Close(); err != nil {
			t.Error(err)
		}
	})
	return store
}

// Scratch returns a transaction in memory, which the test must not end.
func Scratch(t testing.TB) *txn.Tx {
	tx := txn.Scratch()
	t.Cleanup(func() {
		report(t, tx.Check(context.Background()))
		tx.Rollback()
	})
	return tx
}

func report(t testing.TB, problems []error) {
	for _, problem := range problems {
		t.Errorf("integrity check: %v", problem)
	}
}

// Dump returns a line for the graph and for each of its elements, with ids, attributes and all three
// orders.
func Dump(g *txn.Graph) string {
	var text strings.Builder
	attributes := func(el graph.Element) {
		for _, a := range g.Class(el).Attributes {
			if v := g.Get(el, a); v.Kind() == graph.KindString {
				fmt.Fprintf(&text, " %s=%q", a.Name, v.Text())
			} else {
				fmt.Fprintf(&text, " %s=%v", a.Name, v)
			}
		}
		text.WriteByte('\n')
	}
	text.WriteString("graph")
	attributes(graph.Self)
	for el := range g.Members(graph.VertexElement, g.Schema().Root(graph.VertexElement).Family()) {
		var incidences []int64
		for incidence := range g.Incidences(el.Vertex(), graph.Both) {
			incidences = append(incidences, g.ID(incidence.Edge.Element())*int64(incidence.Edge/incidence.Edge.Normal()))
		}
		fmt.Fprintf(&text, "v%d %s %v", g.ID(el), g.Class(el).Name, incidences)
		attributes(el)
	}
	for el := range g.Members(graph.EdgeElement, g.Schema().Root(graph.EdgeElement).Family()) {
		alpha, omega := g.Ends(el.Edge())
		fmt.Fprintf(&text, "e%d %s v%d->v%d", g.ID(el), g.Class(el).Name, g.ID(alpha.Element()), g.ID(omega.Element()))
		attributes(el)
	}
	return text.String()
}
