package importer_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

func TestRoundTrips(t *testing.T) {
	check := func(t *testing.T, paths ...string) {
		for _, path := range paths {
			g := mustImport(t, readFile(t, path))
			checkRoundTrip(t, g, "tg")
			checkRoundTrip(t, g, "gxl")
		}
	}
	check(t, "testdata/town.tg", "testdata/town.gxl")
	t.Run("shared", func(t *testing.T) {
		paths, err := filepath.Glob(testenv.Shared(t, "greql", "*", "*.tg"))
		if err != nil || len(paths) == 0 {
			t.Fatal(paths, err)
		}
		check(t, paths...)
	})
}

func TestRandomGraphsSurvive(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			g := generator{rand.New(rand.NewPCG(seed, 1))}.graph(t)
			checkRoundTrip(t, g, "tg")
			checkRoundTrip(t, g, "gxl")
		})
	}
}

type generator struct{ *rand.Rand }

func pick[T any](r generator, choices ...T) T { return choices[r.IntN(len(choices))] }

func (r generator) text() string {
	var text strings.Builder
	for range r.IntN(5) {
		text.WriteString(pick(r, `"`, "'", "<", ">", "&amp;", "]]>", "\n", "\r", "\r\n", "\t", " ", `\`, `\u0041`, "//", ";",
			"n", "u", "é", "😀", "\x00", "\x1b", "\x7f", "\u0085", "\u2028", "\uffff"))
	}
	return text.String()
}

func (r generator) domain(depth int) graph.DomainRef {
	ref := graph.DomainRef{Name: pick(r, "Boolean", "Integer", "Long", "Double", "String", "p.Enum", "Pair", "List", "Set", "Map")}
	parts := map[string]int{"List": 1, "Set": 1, "Map": 2}[ref.Name]
	if depth == 0 && parts > 0 {
		return graph.DomainRef{Name: "String"}
	}
	for range parts {
		ref.Of = append(ref.Of, r.domain(depth-1))
	}
	return ref
}

func (r generator) value(d *graph.Domain, nullable bool) graph.Value {
	if nullable && r.IntN(6) == 0 {
		return graph.Value{}
	}
	var items []graph.Value
	for n := r.IntN(4); d.Element != nil && n > 0; n-- {
		if d.Key != nil {
			items = append(items, r.value(d.Key, false))
		}
		items = append(items, r.value(d.Element, true))
	}
	switch d.Kind {
	case graph.KindBoolean:
		return graph.Boolean(r.IntN(2) == 0)
	case graph.KindInteger:
		return graph.Integer(pick[int32](r, 0, -1, math.MinInt32, math.MaxInt32))
	case graph.KindLong:
		return graph.Long(pick[int64](r, 0, 7, math.MinInt64, math.MaxInt64))
	case graph.KindDouble:
		return graph.Double(pick(r, 1, math.Copysign(0, -1), math.NaN(), math.Inf(-1), 5e-324, math.MaxFloat64, r.NormFloat64()))
	case graph.KindList:
		return graph.List(items...)
	case graph.KindSet:
		return graph.Set(items...)
	case graph.KindMap:
		return graph.Map(items...)
	case graph.KindRecord:
		record, components := graph.NewNames("a", "b").Record()
		components[0], components[1] = r.value(d.Components[0].Domain, true), r.value(d.Components[1].Domain, true)
		return record
	}
	if d.IsEnum() {
		return graph.String(pick(r, d.Constants...))
	}
	return graph.String(r.text())
}

func (r generator) schema(t *testing.T) *graph.Schema {
	def := graph.Definition{Name: "a.S", Domains: []graph.DomainDef{
		{Name: "p.Enum", Constants: []string{"A", "n", "u", "-", " two words ", "é"}, Comments: []string{r.text()}},
		{Name: "Pair", Components: []graph.ComponentDef{
			{Name: "a", Domain: graph.DomainRef{Name: "Long"}}, {Name: "b", Domain: graph.DomainRef{Name: "String"}},
		}},
	}}
	domains := must(graph.NewSchema(def))(t)
	class := func(name string, kind graph.ElementKind) graph.ClassDef {
		c := graph.ClassDef{Name: name, Kind: kind, Constraints: []graph.Constraint{{Message: r.text(), Predicate: r.text()}}}
		for _, name := range []string{"x", "an <odd> name", "é"} {
			a := graph.AttributeDef{Name: name, Domain: r.domain(2), Nullable: r.IntN(2) == 0}
			a.Default = r.value(must(domains.ResolveDomain(a.Domain))(t), true)
			c.Attributes = append(c.Attributes, a)
		}
		c.From, c.To = graph.EndDef{Max: 3, Role: "from"}, graph.EndDef{Max: graph.Unbounded, Aggregation: graph.Shared}
		return c
	}
	def.GraphClass = class("G", graph.GraphElement)
	def.Classes = []graph.ClassDef{
		class(pick(r, "Vertex", "p.q.A", "1 b"), graph.VertexElement), class(pick(r, "Edge", "p.E"), graph.EdgeElement),
	}
	return must(graph.NewSchema(def))(t)
}

func (r generator) graph(t *testing.T) *txn.Graph {
	s := r.schema(t)
	g := must(txntest.Scratch(t).Create("main", s))(t)
	all := []graph.Element{graph.Self}
	const vertices, edges = 4, 10
	anyVertex := func() graph.Vertex { return graph.Vertex(1 + r.IntN(vertices)) }
	for range vertices {
		all = append(all, must(g.CreateVertex(s.Classes()[0]))(t).Element())
	}
	for range edges {
		all = append(all, must(g.CreateEdge(s.Classes()[1], anyVertex(), anyVertex()))(t).Element())
	}
	var err error
	for range 4 {
		err = errors.Join(err, g.Relink(graph.Edge((1+r.IntN(edges))*pick(r, 1, -1)), anyVertex()))
	}
	for _, el := range all {
		for _, a := range g.Class(el).Attributes {
			err = errors.Join(err, g.Set(el, a, r.value(a.Domain, a.Nullable)))
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func must[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func FuzzTG(f *testing.F) {
	f.Add(readFile(f, "testdata/town.tg"))
	f.Add(`TGraph 2; Schema a.S; GraphClass G; Package p; VertexClass A {x: Integer};
		EdgeClass E from A (0,*) to A (0,1) redefines r; Graph "g" 1 G (2 2 1 1); Package p; 1 A <1 -1> 7; 1 E;`)
	f.Fuzz(func(t *testing.T, file string) { checkAnyInput(t, file, "tg") })
}

func FuzzGXL(f *testing.F) {
	f.Add(readFile(f, "testdata/town.gxl"))
	f.Add(exported(f, mustImport(f, readFile(f, "testdata/town.tg")), "gxl"))
	f.Add(`<gxl><graph><node id="a"><attr name="x"><set><tup><int>1</int></tup></set></attr></node><edge from="a" to="a"/></graph></gxl>`)
	f.Fuzz(func(t *testing.T, file string) { checkAnyInput(t, file, "gxl") })
}

// checkAnyInput demands a placed error, or else a graph that survives its format.
func checkAnyInput(t *testing.T, file, format string) {
	g, summary, err := tryImport(t, importer.Options{MaxBytes: 1 << 20}, streams(file)...)
	if _, placed := errors.AsType[*source.Error](err); err != nil && !placed {
		t.Fatalf("an error without a place: %v", err)
	}
	if err == nil && strings.EqualFold(summary.Format, format) {
		checkRoundTrip(t, g, format)
	}
}
