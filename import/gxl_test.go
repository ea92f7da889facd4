package importer_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tgdb/tgdb/graph"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/internal/testenv"
)

func TestGXLReadsSchemaDefaultsAndOrders(t *testing.T) {
	g := mustImport(t, readFile(t, "testdata/town.gxl"))
	equalText(t, "elements", elements(g, g.ID), `Town
v1 House -2 +1 name="Caf\u00e9 & bar"
v2 House -1 +2 name=n
e1 Road length=5
e2 Road length=7
`)
	if got := g.Label(graph.Edge(1).Element()); got != "ab" {
		t.Errorf("the first edge's label is %q, want ab", got)
	}
}

func TestGXLWithoutSchemaIsInferred(t *testing.T) {
	const file = `<gxl><graph id="g">
		<node id="a"><type xlink:href="elsewhere.gxl#City"/><attr name="n"><int>1</int></attr></node>
		<node id="b"><type xlink:href="elsewhere.gxl#City"/><attr name="n"><float>2.5</float></attr></node>
		<node id="c"><attr name="s"><seq><string>x</string></seq></attr></node>
		<edge from="a" to="c"/>
	</graph></gxl>`
	g, summary, err := tryImport(t, importer.Options{}, streams(file)...)
	if err != nil {
		t.Fatal(err)
	}
	equalText(t, "elements", elements(g, g.ID), "Graph\nv1 City +1 n=1.0\nv2 City n=2.5\nv3 Node -1 s=[\"x\"]\ne1 Edge\n")
	if len(summary.Warnings) != 1 || !strings.Contains(summary.Warnings[0].Message, "inferred") {
		t.Errorf("got the warnings %v", summary.Warnings)
	}
	if _, _, err := tryImport(t, importer.Options{Strict: true}, streams(file)...); err == nil {
		t.Error("a strict import took a file without a schema")
	}
}

func TestGXLFollowsItsTypeToASchemaFile(t *testing.T) {
	town := readFile(t, "testdata/town.gxl")
	instance := strings.LastIndex(town, "<graph ")
	files := fstest.MapFS{
		"schemas/the town.gxl": {Data: []byte(town[:instance] + "</gxl>")},
		"town.gxl":             {Data: []byte("<gxl>" + strings.ReplaceAll(town[instance:], `href="#`, `href="schemas/the%20town.gxl#`))},
	}
	g, _, err := tryImport(t, importer.Options{FS: files, Strict: true}, importer.Input{Name: "town.gxl"})
	if err != nil {
		t.Fatal(err)
	}
	equalText(t, "export", exported(t, g, "gxl"), exported(t, mustImport(t, town), "gxl"))
}

func TestGXLFilesWithEqualIDsStayApart(t *testing.T) {
	town := readFile(t, "testdata/town.gxl")
	g := mustImport(t, town, town)
	if alpha, omega := g.Ends(3); alpha != 3 || omega != 4 {
		t.Errorf("the second file's edge joins %d and %d, want 3 and 4", alpha, omega)
	}
	checkRoundTrip(t, g, "gxl")
}

func TestGXLContestGraphs(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads megabytes")
	}
	for _, name := range []string{"min", "zero", "const", "testcase", "1000"} {
		file := readFile(t, testenv.Shared(t, "firm", "gxl", name+".gxl"))
		g, summary, err := tryImport(t, importer.Options{Strict: true}, streams(file)...)
		if err != nil {
			t.Fatal(err)
		}
		instance := file[strings.LastIndex(file, "<graph "):]
		if summary.Vertices != strings.Count(instance, "<node ") || summary.Edges != strings.Count(instance, "<edge ") {
			t.Errorf("%s: got %+v", name, summary)
		}
		checkRoundTrip(t, g, "gxl")
		checkRoundTrip(t, g, "tg")
	}
}
