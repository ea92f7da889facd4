package importer_test

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/export"
	"github.com/tgdb/tgdb/export/tg"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/graph/tgvalue"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

func readFile(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// streams names the contents in1, in2 and so on.
func streams(contents ...string) []importer.Input {
	var inputs []importer.Input
	for i, content := range contents {
		inputs = append(inputs, importer.Input{Name: fmt.Sprint("in", i+1), Reader: strings.NewReader(content)})
	}
	return inputs
}

func tryImport(t testing.TB, opts importer.Options, inputs ...importer.Input) (*txn.Graph, *importer.Summary, error) {
	t.Helper()
	tx := txntest.Scratch(t)
	summary, err := importer.Import(t.Context(), tx, inputs, opts)
	if err != nil {
		if graphs := tx.Graphs(); len(graphs) > 0 {
			t.Errorf("the failed import left the graphs %q", graphs)
		}
		return nil, nil, err
	}
	g, err := tx.Graph("main")
	return g, summary, err
}

func mustImport(t testing.TB, contents ...string) *txn.Graph {
	t.Helper()
	g, _, err := tryImport(t, importer.Options{}, streams(contents...)...)
	if err != nil {
		t.Fatalf("%v\nin %.3000s", err, contents)
	}
	return g
}

func exported(t testing.TB, g *txn.Graph, format string) string {
	t.Helper()
	var out bytes.Buffer
	if _, err := export.To(t.Context(), g, &out, format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// elements lists a graph's elements in order, with their values and
// incidences. It names them by what id returns.
func elements(g *txn.Graph, id func(graph.Element) int64) string {
	var out strings.Builder
	values := func(el graph.Element) {
		for _, a := range g.Class(el).Attributes {
			fmt.Fprintf(&out, " %s=%s", a.Name, tgvalue.Append(nil, g.Get(el, a), a.Domain))
		}
		out.WriteByte('\n')
	}
	out.WriteString(g.Class(graph.Self).Name)
	values(graph.Self)
	for _, kind := range []graph.ElementKind{graph.VertexElement, graph.EdgeElement} {
		for el := range g.Members(kind, g.Schema().Root(kind).Family()) {
			fmt.Fprintf(&out, "%c%d %s", "ve"[kind], id(el), g.Class(el).Name)
			if kind == graph.VertexElement {
				for i := range g.Incidences(el.Vertex(), graph.Both) {
					fmt.Fprintf(&out, " %+d", id(i.Edge.Element())*int64(i.Edge/i.Edge.Normal()))
				}
			}
			values(el)
		}
	}
	return out.String()
}

func byHandle(el graph.Element) int64 { return int64(el.Handle()) }

// checkRoundTrip demands that a format keeps a graph's schema, elements and
// orders, and for TG its ids too.
func checkRoundTrip(t testing.TB, g *txn.Graph, format string) {
	t.Helper()
	first := exported(t, g, format)
	again := mustImport(t, first)
	equalText(t, format+" schema", string(tg.Schema(again.Schema())), string(tg.Schema(g.Schema())))
	equalText(t, format+" elements", elements(again, byHandle), elements(g, byHandle))
	if format == "tg" {
		equalText(t, "ids", elements(again, again.ID), elements(g, g.ID))
		equalText(t, "second export", exported(t, again, format), first)
	}
}

// equalText reports the first line that differs.
func equalText(t testing.TB, what, got, want string) {
	t.Helper()
	gotLines, wantLines := append(strings.Split(got, "\n"), "(the end)"), append(strings.Split(want, "\n"), "(the end)")
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Fatalf("%s, line %d:\n got %s\nwant %s", what, i+1, gotLines[i], wantLines[i])
		}
	}
}
