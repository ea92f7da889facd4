package xmi_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/export"
	"github.com/tgdb/tgdb/export/tg"
	"github.com/tgdb/tgdb/graph"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

const boxes = `<b:Box $NS xmi:id="r">
	<items xmi:id="a" next="b"><see xsi:type="t:Saw" href="pathmap://LIB/x.xmi#s"/><see xsi:type="b:Box" href="#r"/></items>
	<items xmi:id="b" xmi:uuid="u-1"/>
</b:Box>`

func importBoxes(t *testing.T) *txn.Graph {
	t.Helper()
	g, _, err := tryInputs(t, importer.Options{Schemas: inputs("testdata/box.ecore")}, stream("m.xmi", boxes))
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func link(t *testing.T, g *txn.Graph, class string, from, to graph.Vertex) {
	t.Helper()
	if _, err := g.CreateEdge(g.Schema().Class(class), from, to); err != nil {
		t.Fatal(err)
	}
}

func TestExportAfterChanges(t *testing.T) {
	g := importBoxes(t)
	saw, err := g.CreateVertex(g.Schema().Class("tools.Saw"))
	if err != nil {
		t.Fatal(err)
	}
	link(t, g, "BoxContainsItems", 1, saw)
	link(t, g, "LikesLinksToFans", saw, 2)
	equalText(t, exported(t, g), expand(`<?xml version="1.0" encoding="UTF-8"?>
<b:Box $NS xmi:id="r">
  <items xmi:id="a" next="b" likes="v4">
    <see xsi:type="t:Saw" href="pathmap://LIB/x.xmi#s"/>
    <see xsi:type="b:Box" href="#r"/>
  </items>
  <items xmi:id="b" xmi:uuid="u-1"/>
  <items xsi:type="t:Saw" xmi:id="v4" fans="a"/>
</b:Box>
`))
}

func TestNewEdgeGoesIntoTheNearestList(t *testing.T) {
	opts := importer.Options{Schemas: inputs("testdata/box.ecore"), EdgeClasses: []string{"Tie:src:dst"}}
	g, _, err := tryInputs(t, opts, stream("m.xmi", `<b:Box $NS><items/><items/></b:Box>`))
	if err != nil {
		t.Fatal(err)
	}
	link(t, g, "Tie", 3, 2)
	if want := `  <things xsi:type="b:Tie" src="//@items.1" dst="//@items.0"/>` + "\n</b:Box>"; !strings.Contains(exported(t, g), want) {
		t.Errorf("got\n%s", exported(t, g))
	}
}

func TestGrownSchemaGetsAnExtendedEcore(t *testing.T) {
	g := importBoxes(t)
	definition := g.Schema().Definition()
	definition.Classes = append(definition.Classes, graph.ClassDef{
		Name: "Nail", Supers: []string{"Item"}, Attributes: []graph.AttributeDef{{Name: "bent", Domain: graph.DomainRef{Name: "Boolean"}}},
	})
	schema, err := graph.NewSchema(definition)
	if err != nil {
		t.Fatal(err)
	}
	if err := g.SetSchema(schema); err != nil {
		t.Fatal(err)
	}
	if _, err := g.CreateVertex(schema.Class("Nail")); err != nil {
		t.Fatal(err)
	}
	path, content := exportFile(t, g)
	if !strings.Contains(content, "urn:box out.extended.ecore") {
		t.Errorf("got\n%s", content)
	}
	equalText(t, txntest.Dump(mustImport(t, importer.Options{}, path)), txntest.Dump(g))
}

func TestExportRefusesWhatXMICannotHold(t *testing.T) {
	for _, c := range []struct {
		class    string
		from, to graph.Vertex
		want     string
	}{
		{"BoxContainsLid", 1, 2, "vertex 2 (Item) is a part of both"},
		{"BoxContainsThings", 1, 1, "vertex 1 (Box) is a part of itself"},
		{"ItemLinksToNext", 2, 2, "vertex 2 (Item) has 2 links of Item.next"},
	} {
		g := importBoxes(t)
		link(t, g, c.class, c.from, c.to)
		if _, err := export.To(t.Context(), g, &strings.Builder{}, "xmi"); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.class, err, c.want)
		}
	}
}

func TestOtherGraphsComeBackThroughTheirEcore(t *testing.T) {
	const town = `TGraph 2; Schema a.TownSchema; GraphClass Town;
		EnumDomain Use (HOME, SHOP);
		abstract VertexClass Place {name: String};
		VertexClass House: Place {rooms: List<Integer> = "[]", use: Use};
		EdgeClass Road from Place (0,*) role from to Place (0,3) role to aggregation shared {length: Double = "1.5"};
		Package geo; VertexClass Square: .Place; EdgeClass Lane: .Road from .House (0,*) to Square (0,1);
		Graph "g" 1 Town (9 9 2 2); 1 House <1 -2> "<\"&\n" [3 3] SHOP; 2 geo.Square <-1 2> n; 1 geo.Lane u; 2 Road 0.25;`
	check := func(t *testing.T, files []importer.Input) {
		g, _, err := tryInputs(t, importer.Options{}, files)
		if err != nil {
			t.Fatal(err)
		}
		path, _ := exportFile(t, g)
		again := mustImport(t, importer.Options{Strict: true}, path)
		equalText(t, txntest.Dump(again), txntest.Dump(g))
		equalText(t, edgeClasses(again), edgeClasses(g))
	}
	check(t, stream("town.tg", town))
	t.Run("shared", func(t *testing.T) { check(t, inputs(testenv.Shared(t, "firm", "gxl", "testcase.gxl"))) })
}

func edgeClasses(g *txn.Graph) (declarations string) {
	for line := range strings.Lines(string(tg.Schema(g.Schema()))) {
		if strings.Contains(line, "EdgeClass") {
			declarations += line
		}
	}
	return declarations
}

func TestExportReplacesOnlyItsOwnEcore(t *testing.T) {
	g := mustImport(t, importer.Options{}, "../testdata/town.gxl")
	path, _ := exportFile(t, g)
	beside := filepath.Join(filepath.Dir(path), "out.ecore")
	if summary, err := export.ToFile(t.Context(), g, path, ""); err != nil || !slices.Equal(summary.Files, []string{path, beside}) {
		t.Fatalf("over its own files: got %v, %v", summary, err)
	}
	if err := os.WriteFile(beside, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := export.ToFile(t.Context(), g, path, ""); err == nil || readFile(t, beside) != "mine" {
		t.Errorf("over a user's file: got %v, and %.40q in it", err, readFile(t, beside))
	}
}
