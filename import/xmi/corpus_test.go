package xmi_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/txn"
)

// modelSet is a folder of shared/xmi, with what EMF loads from it.
type modelSet struct {
	name       string
	Metamodels []string
	Models     []string
	Objects    int
	ByClass    map[string]int `json:"by_class"`
	Links      map[string]int
	Unresolved map[string]int `json:"links_unresolved"`
	Outside    map[string]int `json:"links_outside"`
	Errors     []string       `json:"emf_errors"`
	Samples    []sample
}

type sample struct {
	Class      string
	Position   int
	ID         string `json:"xmi_id"`
	Attributes map[string]any
	References map[string][]int
}

// eachSet runs a test on every set that EMF loads.
func eachSet(t *testing.T, test func(*testing.T, *modelSet)) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "xmi"), "*", "*", "expected.json"))
	if len(paths) == 0 {
		t.Fatal("there are no model sets")
	}
	for _, path := range paths {
		set := readSet(t, path)
		if len(set.Errors) == 0 && (!testing.Short() || set.Objects < 40) {
			t.Run(set.name, func(t *testing.T) { t.Parallel(); test(t, set) })
		}
	}
}

func readSet(t testing.TB, path string) *modelSet {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	set := &modelSet{name: filepath.Base(filepath.Dir(path))}
	decoder := json.NewDecoder(bytes.NewReader(content))
	decoder.UseNumber()
	if err := decoder.Decode(set); err != nil {
		t.Fatal(err)
	}
	for _, names := range [][]string{set.Metamodels, set.Models} {
		for i, name := range names {
			names[i] = filepath.Join(filepath.Dir(path), name)
		}
	}
	return set
}

func (s *modelSet) options() importer.Options {
	return importer.Options{Schemas: inputs(s.Metamodels...)}
}

func TestSetsMatchEMF(t *testing.T) {
	eachSet(t, func(t *testing.T, set *modelSet) {
		g, summary, err := tryImport(t, importer.Options{}, set.Models...)
		if err != nil {
			t.Fatal(err)
		}
		set.check(t, g)

		proxies := 0
		for _, n := range slices.Concat(slices.Collect(maps.Values(set.Unresolved)), slices.Collect(maps.Values(set.Outside))) {
			proxies += n
		}
		warnings := fmt.Sprint(summary.Warnings)
		if len(summary.Warnings) != min(proxies, 1) || proxies > 0 && !strings.Contains(warnings, fmt.Sprint(proxies, " links are unresolved")) {
			t.Errorf("with %d unresolved links, the warnings are %s", proxies, warnings)
		}
	})
}

// emfName spells a class as expected.json does.
func emfName(c *ecore.Class) string {
	name := c.Name
	for p := c.Package; p != nil; p = p.Parent {
		name = p.Name + "." + name
	}
	return name
}

func (s *modelSet) check(t *testing.T, g *txn.Graph) {
	if got := count(g, graph.VertexElement); got != s.Objects {
		t.Errorf("%d vertices, want %d", got, s.Objects)
	}
	meta := metamodelOf(t, g)
	classes := map[string]*graph.Class{}
	for _, c := range meta.Classes {
		classes[emfName(c)] = g.Schema().Class(c.Mapped)
		if got := g.Count(graph.NewClassSet(classes[emfName(c)].ID)); got != s.ByClass[emfName(c)] {
			t.Errorf("%d objects of %s, want %d", got, emfName(c), s.ByClass[emfName(c)])
		}
	}
	compared := map[string]bool{}
	for _, f := range meta.Features {
		if name := emfName(f.Owner) + "." + f.Name; !f.IsAttribute() && !f.Derived {
			compared[name] = true
			if got := g.Count(g.Schema().Class(f.Mapped).Family()); got != s.Links[name] {
				t.Errorf("%d links of %s, want %d", got, name, s.Links[name])
			}
		}
	}
	for name := range s.Links {
		if !compared[name] {
			t.Errorf("%s has no edge class", name)
		}
	}
	for _, sample := range s.Samples {
		sample.check(t, g, classes[sample.Class])
	}
}

func (s *sample) check(t *testing.T, g *txn.Graph, class *graph.Class) {
	v := graph.Vertex(s.Position + 1)
	if got := g.Class(v.Element()); got != class || g.Label(v.Element()) != s.ID {
		t.Fatalf("object %d is the %s %q, want the %s %q", s.Position, got.Name, g.Label(v.Element()), s.Class, s.ID)
	}
	for name, want := range s.Attributes {
		if a := class.Attribute(name); a == nil {
			t.Errorf("%s has no attribute %s", s.Class, name)
		} else if got := g.Get(v.Element(), a); !matches(got, want) {
			t.Errorf("object %d: %s is %s, want %v", s.Position, name, got.Brief(), want)
		}
	}
	for role, want := range s.References {
		var got []int
		for _, w := range byRole(g, v, role) {
			got = append(got, int(w)-1)
		}
		if !slices.Equal(got, want) {
			t.Errorf("object %d: %s is %v, want %v", s.Position, role, got, want)
		}
	}
}

func matches(v graph.Value, want any) bool {
	switch want := want.(type) {
	case bool:
		return v.Equal(graph.Boolean(want))
	case string:
		return v.Equal(graph.String(want))
	case json.Number:
		if strings.ContainsAny(want.String(), ".eE") {
			f, _ := strconv.ParseFloat(want.String(), 64)
			return v.Equal(graph.Double(f))
		}
		return v.IsNumber() && v.String() == want.String()
	case []any:
		return v.Kind() == graph.KindList && slices.EqualFunc(v.Items(), want, matches)
	default:
		return !v.IsDefined()
	}
}
