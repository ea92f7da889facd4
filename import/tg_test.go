package importer_test

import (
	"regexp"
	"strings"
	"testing"

	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/internal/testenv"
)

const townElements = `Town name="Gr\u00fcnstadt" year=1900
v7 House +9 -3 +2 +3 at=(1.0 -2.5E-7) name="Caf\u00e9 \"<&>\"\n\t\\ \ud83d\ude00" rents={"a" - [1.0 NaN] "b" - []} rooms=[3 1 3] tags={"x" ""} use=SHOP
v2 Room -2 lit=t size=9000000000
v5 geo.Square -4 -9 +8 name="Market"
v1 House +4 -8 at=n name=n rents=n rooms=n tags=n use=n
e3 Road length=-Infinity
e9 geo.Lane length=1.5
e2 Has
e8 Road length=0.25
e4 geo.Lane length=2.0
`

func TestTGKeepsIDsOrdersAndValues(t *testing.T) {
	g := mustImport(t, readFile(t, "testdata/town.tg"))
	equalText(t, "elements", elements(g, g.ID), townElements)
}

func TestTGVersion2(t *testing.T) {
	g := mustImport(t, `TGraph 2; Schema a.S; GraphClass G;
		VertexClass A {x: Integer}; Package p; VertexClass A; EdgeClass E from .A (0,*) role from to A (0,*) role to;
		Graph "g" 1 G (9 9 3 1);
		4 A <2> 7; Package p; 1 A <-2>; Package; 2 A <> 8;
		2 p.E;`)
	equalText(t, "elements", elements(g, g.ID), "G\nv4 A +2 x=7\nv1 p.A -2\nv2 A x=8\ne2 p.E\n")
}

// JGraLab's own files come back with the same tokens, but for the version and the capacities.
func TestTGExportMatchesJGraLab(t *testing.T) {
	ignored := regexp.MustCompile(`(?m)^//.*\n|\n| `)
	graphLine := regexp.MustCompile(`(Graph"[^"]*")\d+ (\d+)\(\d+ \d+`)
	tokens := func(text string) string {
		text = ignored.ReplaceAllString(graphLine.ReplaceAllString(text, "$1$2("), "")
		return strings.ReplaceAll(text, ";", ";\n")
	}
	for _, name := range []string{"lab.tg", "domains.tg"} {
		file := readFile(t, testenv.Shared(t, "greql", "graphs", name))
		defaults := `t BLUE 2.5 -7 9000000000[1 2 3]{1 - t 2 - f}(4"four")"none"{RED}`
		want := strings.Replace(file, "u u u u u u u u u u", defaults, 1)
		equalText(t, name, tokens(exported(t, mustImport(t, file), "tg")), tokens(want))
	}
}

func TestTGSeveralFiles(t *testing.T) {
	file := func(element string) string {
		return `TGraph 2; Schema a.S; GraphClass G; VertexClass A {x: Integer}; Graph "g" 1 G (9 9 1 0);` + element
	}
	g := mustImport(t, file("4 A <> 1;"), file("2 A <> 2;"))
	equalText(t, "distinct ids", elements(g, g.ID), "G\nv4 A x=1\nv2 A x=2\n")

	g, summary, err := tryImport(t, importer.Options{}, streams(file("4 A <> 1;"), file("4 A <> 2;"))...)
	if err != nil || len(summary.Warnings) != 1 {
		t.Fatalf("got %v, %v; want one warning", summary, err)
	}
	equalText(t, "equal ids", elements(g, g.ID), "G\nv1 A x=1\nv2 A x=2\n")
}

func TestTGAgainstAnotherSchema(t *testing.T) {
	wider := `TGraph 2; Schema b.T; GraphClass H; Package p; VertexClass A {a: String = "\"new\"", x: Long};`
	g, _, err := tryImport(t, importer.Options{Schemas: streams(wider)},
		streams(`TGraph 2; Schema a.S; GraphClass G; VertexClass A {x: Integer}; Graph "g" 1 G (1 1 1 0); 1 A <> 7;`)...)
	if err != nil {
		t.Fatal(err)
	}
	equalText(t, "elements", elements(g, g.ID), "H\nv1 p.A a=\"new\" x=7\n")
}
