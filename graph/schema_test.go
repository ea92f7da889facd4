package graph_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
)

func ref(name string, of ...graph.DomainRef) graph.DomainRef {
	return graph.DomainRef{Name: name, Of: of}
}

// diamond has D below B and C, which are below A.
func diamond() graph.Definition {
	return graph.Definition{
		Domains: []graph.DomainDef{
			{Name: "Colour", Constants: []string{"RED"}},
			{Name: "Point", Components: []graph.ComponentDef{{Name: "y", Domain: ref("Long")}, {Name: "x", Domain: ref("Double")}}},
		},
		Classes: []graph.ClassDef{
			{Name: "p.D", Supers: []string{"B", "C"}},
			{Name: "A", Attributes: []graph.AttributeDef{{Name: "m", Domain: ref("Integer")}}},
			{Name: "B", Supers: []string{"A"}, Attributes: []graph.AttributeDef{{Name: "z", Domain: ref("String")}}},
			{Name: "C", Supers: []string{"A"}, Attributes: []graph.AttributeDef{{Name: "c", Domain: ref("Colour")}}},
			{Name: "E", Kind: graph.EdgeElement, From: graph.EndDef{Class: "B"}, To: graph.EndDef{Role: "part", Aggregation: graph.Composite}},
			{Name: "F", Kind: graph.EdgeElement, Supers: []string{"E"}, From: graph.EndDef{Class: "p.D"}, To: graph.EndDef{Role: "leaf"}},
		},
	}
}

func resolve(t *testing.T, def graph.Definition) *graph.Schema {
	t.Helper()
	s, err := graph.NewSchema(def)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestInheritance(t *testing.T) {
	s := resolve(t, diamond())
	d, f := s.ClassesNamed("D")[0], s.Class("F")
	if !d.IsA(s.Class("A")) || !d.IsA(s.Root(graph.VertexElement)) || s.Class("B").IsA(s.Class("C")) || f.IsA(s.Class("A")) {
		t.Error("IsA is wrong")
	}
	if got := d.AttributeNames(); !slices.Equal(got, []string{"c", "m", "z"}) || s.Field("m").In(d.ID).Owner.Name != "A" {
		t.Errorf("D has the attributes %v", got)
	}
	if !slices.Equal(f.To.Roles, []string{"leaf", "part"}) || f.To.Aggregation != graph.Composite {
		t.Errorf("F ends in %+v", f.To)
	}
	if got := s.Class("B").Family().Intersect(s.Class("C").Family()); !got.Equal(d.Family()) {
		t.Errorf("B and C share %v", slices.Collect(got.All()))
	}
}

func TestFaultyDefinitions(t *testing.T) {
	for want, spoil := range map[string]func(*graph.Definition){
		"A: is defined twice":                      func(d *graph.Definition) { d.Classes[2].Name = "A" },
		"B: unknown superclass X":                  func(d *graph.Definition) { d.Classes[2].Supers = []string{"X"} },
		"B: superclass E is no vertex class":       func(d *graph.Definition) { d.Classes[2].Supers = []string{"E"} },
		"its superclasses form a cycle":            func(d *graph.Definition) { d.Classes[1].Supers = []string{"p.D"} },
		"attribute z is String in B but Colour in": func(d *graph.Definition) { d.Classes[3].Attributes[0].Name = "z" },
		"A: attribute m: unknown domain List":      func(d *graph.Definition) { d.Classes[1].Attributes[0].Domain = ref("List") },
		`the String "x" does not fit Integer`:      func(d *graph.Definition) { d.Classes[1].Attributes[0].Default = graph.String("x") },
		"F: its end C is no B":                     func(d *graph.Definition) { d.Classes[5].From.Class = "C" },
		"E: (2,0) is no multiplicity":              func(d *graph.Definition) { d.Classes[4].From.Min = 2 },
		"Point: domains contain themselves":        func(d *graph.Definition) { d.Domains[1].Components[0].Domain = ref("Set", ref("Point")) },
	} {
		def := diamond()
		spoil(&def)
		if _, err := graph.NewSchema(def); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestExtends(t *testing.T) {
	old := resolve(t, diamond())
	for _, c := range []struct {
		want   string
		change func(*graph.Definition)
	}{
		{"<nil>", func(d *graph.Definition) { d.Classes = append(d.Classes, graph.ClassDef{Name: "New"}) }},
		{"<nil>", func(d *graph.Definition) {
			d.Classes[1].Attributes = append(d.Classes[1].Attributes, graph.AttributeDef{Name: "a", Domain: ref("Long")})
		}},
		{"F: a class cannot be removed", func(d *graph.Definition) { d.Classes[5].Name = "G" }},
		{"A: a class cannot become abstract", func(d *graph.Definition) { d.Classes[1].Abstract = true }},
		{"F: an edge class cannot change its ends", func(d *graph.Definition) { d.Classes[5].To.Class = "A" }},
		{"attribute m cannot be removed, or change", func(d *graph.Definition) { d.Classes[1].Attributes[0].Default = graph.Integer(1) }},
	} {
		def := old.Definition()
		c.change(&def)
		if got := fmt.Sprint(resolve(t, def).Extends(old)); !strings.Contains(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestConvert(t *testing.T) {
	s := resolve(t, diamond())
	for _, c := range []struct {
		domain graph.DomainRef
		value  graph.Value
		want   string
	}{
		{ref("Integer"), graph.Double(3), "Integer 3"},
		{ref("Integer"), graph.Long(1 << 31), "the Long 2147483648 does not fit Integer"},
		{ref("Long"), graph.Long(1<<53 + 1), "Long 9007199254740993"},
		{ref("Long"), graph.Double(1 << 63), "does not fit Long"},
		{ref("Double"), graph.Long(1<<53 + 1), "does not fit Double"},
		{ref("Colour"), graph.String("red"), `"red" is no constant of Colour`},
		{ref("List", ref("Double")), graph.List(graph.Integer(1), graph.Value{}), "List [1.0, undefined]"},
		{ref("Set", ref("Long")), graph.Set(graph.Integer(1), graph.Long(1)), "would lose an entry"},
		{ref("Point"), record([]string{"y", "x"}, ints(1, 2)...), "Record [x: 2.0, y: 1]"},
		{ref("Point"), record([]string{"x"}, ints(1)...), "whose components are [x, y]"},
	} {
		domain, err := s.ResolveDomain(c.domain)
		if err != nil {
			t.Fatal(err)
		}
		v, err := domain.Convert(c.value)
		got := v.KindName() + " " + v.String()
		if err != nil {
			got = err.Error()
		}
		if !strings.HasSuffix(got, c.want) && (err == nil || !strings.Contains(got, c.want)) {
			t.Errorf("%v as %v: got %s, want %s", c.value, domain, got, c.want)
		}
	}
}
