package importer_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/source"
)

// A fault is an edit that breaks a sample file, and the error that it must give.
// In the new text, ^ marks where the error points.
type fault struct{ old, new, want string }

func checkFaults(t *testing.T, sample string, faults []fault) {
	for _, c := range faults {
		t.Run(c.want, func(t *testing.T) {
			if !strings.Contains(sample, c.old) {
				t.Fatalf("the sample has no %q", c.old)
			}
			before, after, _ := strings.Cut(strings.Replace(sample, c.old, c.new, 1), "^")
			place := (&source.Text{Content: before + after}).Errorf(len(before), "")
			_, _, err := tryImport(t, importer.Options{}, streams(before+after)...)
			got, ok := errors.AsType[*source.Error](err)
			if !ok || !strings.Contains(got.Message+"; "+got.Hint, c.want) {
				t.Fatalf("got %#v", err)
			}
			if got.File != "in1" || got.Line != place.Line || got.Column != place.Column || got.Excerpt != place.Excerpt {
				t.Errorf("got %v, want it at %d:%d", err, place.Line, place.Column)
			}
		})
	}
}

func TestTGFaults(t *testing.T) {
	checkFaults(t, readFile(t, "testdata/town.tg"), []fault{
		{"TGraph 3", "TGraph ^4", "TG version 4 is not supported"},
		{"EnumDomain Use", "^EnumDomian Use", "expected VertexClass, EdgeClass"},
		{"House: Place", "House: ^Plaec", "unknown class Plaec; did you mean Place?"},
		{"Square: .Place", "Square: ^Place", "the one in the default package is written .Place"},
		{"lit: Boolean", "lit: ^Bolean", "unknown domain Bolean; did you mean Boolean?"},
		{"VertexClass 3 Room", "VertexClass ^2 Room", "the number 2 already belongs to House"},
		{"VertexClass 1 Place", "VertexClass 1 ^Place: House", "cycle"},
		{`= "1900"`, `= ^"soon"`, "in the default of year"},
		{"Comment Point", "Comment ^Pint", "unknown class or domain geo.Pint"},
		{"(0,5)", "(6,^5)", "an upper bound from 6"},
		{"2 3 <-2>", "2 ^30 <-2>", "no class has the number 30"},
		{"2 3 <-2>", "2 ^4 <-2>", "Has is no vertex class"},
		{"2 3 <-2> t 9000000000", `^2 1 <-2> "x"`, "abstract"},
		{"2 3 <-2>", "^7 3 <-2>", "two vertices have the id 7"},
		{"2 3 <-2>", "^21 3 <-2>", "a vertex id from 1 to 20"},
		{"2 3 <-2>", "2 3 <-2 ^-3>", "the incidence -3 is listed twice"},
		{"2 3 <-2>", "^2 3 <-2 15>", "lists the edge 15, which the file does not have"},
		{"\n2 4;", "\n^6 4;", "the edge has no start"},
		{"\n2 4;", "\n^2 7 1.0;", "Square"},
		{"t 9000000000", "^yes 9000000000", "Room.lit: expected t or f, found yes"},
		{"t 9000000000", "t ^n", "size"},
		{"t 9000000000", "t 9 ^9", `expected ";"`},
		{"[3 1 3]", "[3 ^3000000000]", "a number in the range of Integer"},
		{"} SHOP", "} ^MILL", "a constant of Use"},
		{`"Market"`, `^"Market`, "not closed"},
		{`"Market"`, `"Mar^\ket"`, "unknown escape"},
		{"4 7 2.0;\n", "^", "the file ends after 4 of the 5 edges"},
		{"4 7 2.0;\n", "4 7 2.0;\n^5 4;", "the file goes on after"},
	})
}

func TestGXLFaults(t *testing.T) {
	const b = `<node id="b"><type xlink:href="#c1"/></node>`
	checkFaults(t, readFile(t, "testdata/town.gxl"), []fault{
		{b, `<node id="b"><type xlink:href="#c1"/>^</edge>`, "</edge>"},
		{b, `<node id="b">^<type xlink:href="#Huose"/></node>`, "unknown vertex class Huose; did you mean House?"},
		{b, `<node id="b">^<type xlink:href="#c2"/></node>`, "Road is no vertex class"},
		{b, `^<node id="b"/>`, "no <type>"},
		{b, `^<node id="a"><type xlink:href="#c1"/></node>`, `two nodes have the id "a"`},
		{b, `^<node><type xlink:href="#c1"/></node>`, "the node has no id"},
		{b, `<node id="b">^<graph/></node>`, "no nested graphs"},
		{b, `^<rel/>`, "hyperedge"},
		{`<edge id="ab" from="a" to="b"`, `^<edge id="ab" from="a" to="z"`, `refers to the node "z"`},
		{`<edge from="b" to="a" toorder="1"`, `^<edge from="b" to="a" toorder="x"`, `"x" is no position`},
		{`<attr name="length"><int>`, `^<attr name="lengths"><int>`, "Road has no attribute lengths; did you mean length?"},
		{`<int> 7 </int>`, `^<int>seven</int>`, `"seven" is no <int>`},
		{`<int> 7 </int>`, `^<itn>7</itn>`, "<itn> is no GXL value; did you mean int?"},
		{`<attr name="length"><int> 7 </int>`, `^<attr name="length"><string>7</string>`, "length"},
		{`<attr name="length"><int> 7 </int>`, `^<attr name="length">`, "must have one value, and has 0"},
		{`<edge from="a1" to="text">`, `^<edge from="a1" to="txt">`, "which the schema graph does not have"},
		{`<int> 7 </int>`, strings.Repeat("<seq>", 64) + "^" + strings.Repeat("<seq>", 1000), "nested deeper than the limit"},
	})
}

func TestRefusedFiles(t *testing.T) {
	bomb := `<!DOCTYPE gxl [<!ENTITY e0 "xxxxxxxxxx">`
	for i := 1; i < 10; i++ {
		bomb += fmt.Sprintf(`<!ENTITY e%d "%s">`, i, strings.Repeat(fmt.Sprintf("&e%d;", i-1), 10))
	}
	holding := func(text string) string {
		return `]><gxl><graph><node id="a"><attr name="x"><string>` + text + `</string></attr></node></graph></gxl>`
	}
	town := readFile(t, "testdata/town.tg")
	for _, c := range []struct{ file, want string }{
		{"", "the file is empty"},
		{"name,age\n", "this is not XMI, GXL or TG"},
		{"PK\x03\x04", "this is an archive"},
		{"ab\x00\x01\x02", "this is a binary file"},
		{"<graphml/>", "GraphML can be exported, but not imported"},
		{gzipped(town)[:300], "the gzip data is cut off"},
		{gzipped(town + strings.Repeat(" ", 2<<20)), "larger than the limit"},
		{bomb + holding("&e9;"), "entit"},
		{`<!DOCTYPE gxl [<!ENTITY e SYSTEM "testdata/town.tg">` + holding("&e;"), "external"},
		{"TGraph 2; Schema a.S; GraphClass G {x: " + strings.Repeat("List<", 100_000), "nested too deeply"},
		{`TGraph 2; Schema a.S; GraphClass G; Graph "" 0 G (2147483647 2147483647 2147483647 0);`, "the file ends after 0 of"},
	} {
		if _, _, err := tryImport(t, importer.Options{MaxBytes: 1 << 20}, streams(c.file)...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %q", c.file, err, c.want)
		}
	}
}

func TestFaultFarIntoAFile(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		file := strings.Repeat("// é"+end, 50_000) + "TGraph 2;" + strings.Repeat(" ", 100_000) + "Scheme"
		_, _, err := tryImport(t, importer.Options{}, streams(gzipped(file))...)
		if err == nil || !strings.HasPrefix(err.Error(), "in1:50001:100010: ") {
			t.Errorf("with the line end %q: got %v", end, err)
		}
	}
}
