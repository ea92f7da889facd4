package txn_test

import (
	"context"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

var background = context.Background()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(err error) { must(0, err) }

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func attribute(name, domain string, of ...string) graph.AttributeDef {
	def := graph.AttributeDef{Name: name, Domain: graph.DomainRef{Name: domain}}
	for _, part := range of {
		def.Domain.Of = append(def.Domain.Of, graph.DomainRef{Name: part})
	}
	return def
}

// workshop has multiple inheritance, a composition, and an attribute of each kind of domain.
var workshop = must(graph.NewSchema(graph.Definition{
	Name:       "test.Workshop",
	GraphClass: graph.ClassDef{Name: "Workshop", Attributes: []graph.AttributeDef{attribute("name", "String")}},
	Domains: []graph.DomainDef{
		{Name: "Colour", Constants: []string{"RED", "GREEN"}},
		{Name: "Point", Components: []graph.ComponentDef{{Name: "x", Domain: graph.DomainRef{Name: "Double"}}}},
	},
	Classes: []graph.ClassDef{
		{Name: "Named", Abstract: true, Attributes: []graph.AttributeDef{attribute("name", "String")}},
		{Name: "Counted", Abstract: true, Attributes: []graph.AttributeDef{
			{Name: "count", Domain: graph.DomainRef{Name: "Integer"}, Default: graph.Integer(7)},
		}},
		{Name: "Part", Supers: []string{"Named", "Counted"}, Attributes: []graph.AttributeDef{
			attribute("colour", "Colour"), attribute("mass", "Double"), attribute("serial", "Long"), attribute("spare", "Boolean"),
		}},
		{Name: "Box", Supers: []string{"Named"}, Attributes: []graph.AttributeDef{
			attribute("at", "Point"), attribute("sizes", "List", "Integer"), attribute("tags", "Set", "String"),
			attribute("stock", "Map", "String", "Long"),
		}},
		{Name: "Mark"},
		{Name: "Link", Kind: graph.EdgeElement, Attributes: []graph.AttributeDef{attribute("count", "Integer")}},
		{
			Name: "Holds", Kind: graph.EdgeElement, Supers: []string{"Link"},
			From: graph.EndDef{Class: "Box"}, To: graph.EndDef{Class: "Named", Aggregation: graph.Composite},
		},
	},
}))

func class(name string) *graph.Class { return workshop.Class(name) }

func addVertex(g *txn.Graph, name string) graph.Vertex { return must(g.CreateVertex(class(name))) }

func addEdge(g *txn.Graph, name string, alpha, omega graph.Vertex) graph.Edge {
	return must(g.CreateEdge(class(name), alpha, omega))
}

func set(g *txn.Graph, el graph.Element, name string, value graph.Value) {
	check(g.Set(el, g.Class(el).Attribute(name), value))
}

// update commits a change to the graph "main", which it makes if need be.
func update(store *txn.Store, change func(*txn.Graph)) {
	check(store.Update(background, "test", func(tx *txn.Tx) error {
		if len(tx.Graphs()) == 0 {
			must(tx.Create("main", workshop))
		}
		change(must(tx.Graph("main")))
		return nil
	}))
}

func view(store *txn.Store, read func(*txn.Graph)) {
	check(store.View(func(tx *txn.Tx) error {
		read(must(tx.Graph("main")))
		return nil
	}))
}
