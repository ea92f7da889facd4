package xmi_test

import (
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
)

func stream(name, content string) []importer.Input {
	return []importer.Input{{Name: name, Reader: strings.NewReader(expand(content))}}
}

func nested(root, start, end string, depth int) string {
	name, _, _ := strings.Cut(root, " ")
	return "<" + root + ">" + strings.Repeat(start, depth) + strings.Repeat(end, depth) + "</" + name + ">"
}

func TestDeepNesting(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads megabytes")
	}
	const depth = 30_000
	for _, opts := range []importer.Options{{Schemas: inputs("testdata/box.ecore")}, {}} {
		g, _, err := tryInputs(t, opts, stream("m.xmi", nested("b:Box $NS", `<things xsi:type="b:Box">`, "</things>", depth)))
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Count(exported(t, g), "<things"); got != depth || count(g, graph.EdgeElement) != depth {
			t.Errorf("got %d edges and %d exported parts, want %d", count(g, graph.EdgeElement), got, depth)
		}
	}
}

func TestNestingPastTheLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads megabytes")
	}
	_, _, err := tryInputs(t, importer.Options{}, stream("m.xmi", nested("a b='c'", "<a>", "</a>", xmlscan.MaxDepth)))
	if err == nil || !strings.Contains(err.Error(), "deeper than the limit of 250000") {
		t.Errorf("a model: got %v", err)
	}
	metamodel := stream("p.ecore", nested("ecore:EPackage $EC", `<eSubpackages name="p">`, "</eSubpackages>", 100))
	_, _, err = tryInputs(t, importer.Options{Schemas: metamodel}, stream("m.xmi", "<xmi:XMI/>"))
	if err == nil || !strings.Contains(err.Error(), "deeper than the limit of 100") {
		t.Errorf("a metamodel: got %v", err)
	}
}
