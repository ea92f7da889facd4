package gretl

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

// A sharedCase is a script with the graph that JGraLab makes of it.
type sharedCase struct {
	ID, Script, Source, Mode, Expected string
	TargetSchema                       string `json:"target_schema"`
	TargetGraphClass                   string `json:"target_graph_class"`
	Unordered                          bool
}

func TestScriptsGiveWhatJGraLabGives(t *testing.T) {
	t.Chdir(testenv.Shared(t, "greql"))
	data, err := os.ReadFile("gretl/cases.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		var c sharedCase
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		t.Run(c.ID, func(t *testing.T) {
			c.check(t, gretl.Options{Dialect: greql.JGraLab8})
			c.check(t, gretl.Options{Dialect: greql.JGraLab8, NoOptimize: true})
		})
	}
}

func (c sharedCase) check(t *testing.T, o gretl.Options) {
	tx, result := txntest.Scratch(t), mainGraph
	load(t, tx, mainGraph, c.Source)
	o.Graph, o.OpenGraph = mainGraph, opener
	if c.Mode == "out-place" {
		result = "result"
		o.Into, o.TargetSchema, o.TargetGraphClass = result, c.TargetSchema, c.TargetGraphClass
	}
	script, err := gretl.ParseFile(c.Script)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := gretl.Run(t.Context(), tx, o, script); err != nil {
		t.Fatal(err)
	}
	got, want := c.lines(t, graphOf(t, tx, result)), c.lines(t, load(t, tx, "expected", c.Expected))
	if !slices.Equal(got, want) {
		t.Errorf("the result differs from JGraLab's by\n%s", difference(want, got))
	}
}

// lines describes a graph without its ids, since JGraLab reuses them. An element is known by its
// place in the order or, where the order is free, by its class and values.
func (c sharedCase) lines(t *testing.T, g *txn.Graph) []string {
	names := map[graph.Element]string{}
	all := []graph.Element{graph.Self}
	for _, kind := range []graph.ElementKind{graph.VertexElement, graph.EdgeElement} {
		all = slices.AppendSeq(all, g.Members(kind, g.Schema().Root(kind).Family()))
	}
	for place, el := range all {
		names[el] = g.Class(el).Name
		for _, a := range g.Class(el).Attributes {
			names[el] += fmt.Sprintf(" %s=%s:%q", a.Name, g.Get(el, a).Kind(), g.Get(el, a))
		}
		if !c.Unordered {
			names[el] = fmt.Sprint(place, " ", names[el])
		}
	}
	var lines []string
	for _, el := range all {
		var incidences []string
		if el.Kind() == graph.VertexElement {
			for i := range g.Incidences(el.Vertex(), graph.Both) {
				incidences = append(incidences, fmt.Sprintf("(%t, %s, %s)", i.Edge > 0, names[i.Edge.Element()], names[i.That.Element()]))
			}
		}
		if c.Unordered {
			slices.Sort(incidences)
		}
		lines = append(lines, fmt.Sprint(names[el], incidences))
	}
	if c.Unordered {
		slices.Sort(lines)
	}
	return append(schemaLines(t, g), lines...)
}
