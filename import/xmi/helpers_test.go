package xmi_test

import (
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

func inputs(paths ...string) []importer.Input {
	var list []importer.Input
	for _, path := range paths {
		list = append(list, importer.Input{Name: path})
	}
	return list
}

func tryImport(t testing.TB, opts importer.Options, paths ...string) (*txn.Graph, *importer.Summary, error) {
	t.Helper()
	return tryInputs(t, opts, inputs(paths...))
}

func tryInputs(t testing.TB, opts importer.Options, files []importer.Input) (*txn.Graph, *importer.Summary, error) {
	t.Helper()
	tx := txntest.Scratch(t)
	summary, err := importer.Import(t.Context(), tx, files, opts)
	if err != nil {
		if graphs := tx.Graphs(); len(graphs) > 0 {
			t.Errorf("the failed import left the graphs %q", graphs)
		}
		return nil, nil, err
	}
	g, err := tx.Graph("main")
	return g, summary, err
}

func mustImport(t testing.TB, opts importer.Options, paths ...string) *txn.Graph {
	t.Helper()
	g, _, err := tryImport(t, opts, paths...)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func metamodelOf(t testing.TB, g *txn.Graph) *ecore.Metamodel {
	t.Helper()
	meta, err := ecore.Decode(g.Metadata(ecore.MetadataKey))
	if err != nil {
		t.Fatal(err)
	}
	return meta
}

func count(g *txn.Graph, kind graph.ElementKind) int { return g.Count(g.Schema().Root(kind).Family()) }

// byRole returns what v.role gives in GReQL.
func byRole(g *txn.Graph, v graph.Vertex, role string) []graph.Vertex {
	atFrom, atTo := g.Schema().Role(role)
	var found []graph.Vertex
	for i := range g.Incidences(v, graph.Both) {
		if i.Edge > 0 && atTo.Has(i.Class) || i.Edge < 0 && atFrom.Has(i.Class) {
			found = append(found, i.That)
		}
	}
	return found
}

// equalText reports the first line that differs.
func equalText(t testing.TB, got, want string) {
	t.Helper()
	gotLines, wantLines := append(strings.Split(got, "\n"), "(the end)"), append(strings.Split(want, "\n"), "(the end)")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Fatalf("line %d:\n got %.500s\nwant %.500s\nin\n%.4000s", i+1, gotLines[i], wantLines[i], got)
		}
	}
}
