package differential

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/txn"
)

// TestRounds evaluates one query again and again while the graph changes under it. This reaches
// more kinds of query and of change than the rules of a script do.
func TestRounds(t *testing.T) {
	runCampaigns(t, checkRounds,
		campaign{name: "small", sort: "queryCase", vertices: 10, budget: 1000, worlds: 12, cases: 50},
		campaign{name: "medium", sort: "queryCase", vertices: 150, budget: 2000, worlds: 2, cases: 25},
		campaign{name: "large", sort: "queryCase", vertices: 2000, budget: 3000, worlds: 1, cases: 6})
}

const roundsOfACase = 16

func checkRounds(s *stage, text string) verdict {
	tx := s.begin()
	defer tx.Rollback()
	g, err := tx.Graph("")
	s.must(err)
	p, rounds := s.prepare(g, text), greql.NewRounds(g)
	defer rounds.Close()
	// The changes must not depend on the query, or shrinking it would lose them. Its head, which
	// shrinking leaves alone, gives each case changes of its own.
	var seed uint64
	_, err = fmt.Sscanf(text, "seed := %d", &seed)
	s.must(err)
	m := &mutator{stage: s, tx: tx, graph: g, random: rand.New(rand.NewPCG(s.world.seed, seed))}
	ask := pick(m.random, p.askValue, p.askValue, p.askElements, p.askEntries)
	var v verdict
	for round := range roundsOfACase {
		switch v = ask(rounds); {
		case v.difference != "":
			return differs("in round %d, %s\nafter these changes:\n%s", round+1, v.difference, &m.log)
		case errors.Is(v.skipped, context.DeadlineExceeded):
			return v
		}
		fmt.Fprintf(&m.log, "round %d:", round+2)
		for range pick(m.random, 0, 1, 1, 1, 2, 3, 1+s.world.vertices/10) {
			m.change()
		}
		if m.random.IntN(12) == 0 {
			again := pick(m.random, p.globals...)
			p.assign(again)
			fmt.Fprintf(&m.log, " assign %s;", again.name)
		}
		m.log.WriteString("\n")
	}
	return v
}

func (p *pair) askValue(rounds *greql.Rounds) verdict {
	want, err := p.evalPlain(p.plain)
	return p.judge(want, err, func(ctx context.Context) (graph.Value, error) { return rounds.Eval(ctx, p.optimised, p.graph) })
}

// askElements asks as Delete does.
func (p *pair) askElements(rounds *greql.Rounds) verdict {
	want, err := p.evalPlain(p.plain)
	return p.judge(elementsOf(want), err, func(ctx context.Context) (graph.Value, error) {
		got, err := rounds.Elements(ctx, p.optimised, p.graph)
		return elementsOf(got), err
	})
}

func elementsOf(v graph.Value) graph.Value {
	var set graph.SetBuilder
	var visit func(graph.Value)
	visit = func(v graph.Value) {
		if v.IsElement() {
			set.Add(v.Home().Element(v.Element()))
		}
		for _, item := range v.Items() {
			visit(item)
		}
	}
	visit(v)
	return set.Value()
}

// askEntries asks as MergeVertices does: a key is not wanted once it has been part of a value.
func (p *pair) askEntries(rounds *greql.Rounds) verdict {
	want, err := p.evalPlain(p.plain)
	if want.Kind() != graph.KindMap {
		return p.judge(want, err, func(ctx context.Context) (graph.Value, error) { return rounds.Eval(ctx, p.optimised, p.graph) })
	}
	var plain, optimised merger
	for key, value := range want.Entries() {
		if plain.wanted(key) && (!value.IsCollection() || value.Len() > 0) {
			p.stage.must(plain.use(key, value))
		}
	}
	return p.judge(graph.List(plain.entries...), nil, func(ctx context.Context) (graph.Value, error) {
		err := rounds.Entries(ctx, p.optimised, p.graph, optimised.wanted, optimised.use)
		return graph.List(optimised.entries...), err
	})
}

type merger struct {
	entries []graph.Value
	merged  map[string]bool
}

func (m *merger) wanted(key graph.Value) bool { return !m.merged[key.String()] }

func (m *merger) use(key, value graph.Value) error {
	if m.entries = append(m.entries, graph.Tuple(key, value)); m.merged == nil {
		m.merged = map[string]bool{}
	}
	for _, item := range value.Items() {
		m.merged[item.String()] = true
	}
	return nil
}

// A mutator changes a graph at random, and logs how.
type mutator struct {
	stage  *stage
	tx     *tgdb.Tx
	graph  *txn.Graph
	random *rand.Rand
	log    strings.Builder
}

var errTakenBack = errors.New("taken back")

func (m *mutator) change() {
	g, r := m.graph, m.random
	v, w, e := m.some(graph.VertexElement), m.some(graph.VertexElement), m.some(graph.EdgeElement)
	class := func(names ...string) *graph.Class { return g.Schema().Class(pick(r, names...)) }
	var err error
	switch choice := r.IntN(24); {
	case choice < 2 || v == 0 || w == 0:
		var created graph.Vertex
		created, err = g.CreateVertex(class("A", "B", "C", "D"))
		m.note("create %s", created.Element())
	case choice < 6 || e == 0:
		var created graph.Edge
		created, err = g.CreateEdge(class("X", "Y", "Z", "Has"), v.Vertex(), w.Vertex())
		m.note("create %s from %s to %s", created.Element(), v, w)
	case choice < 9:
		m.note("delete %s", e)
		err = g.DeleteEdge(e.Edge())
	case choice < 10:
		m.note("delete %s", v)
		err = g.DeleteVertex(v.Vertex())
	case choice < 11:
		m.note("move the start of %s to %s", e, v)
		err = g.Relink(e.Edge(), v.Vertex())
	case choice < 12:
		m.note("move the end of %s to %s", e, v)
		err = g.Relink(-e.Edge(), v.Vertex())
	case choice < 13 && v != w:
		m.note("move the incidences of %s to %s", v, w)
		err = g.MoveIncidences(v.Vertex(), w.Vertex())
	case choice < 14 && r.IntN(3) == 0:
		m.stage.must(ignoring(errTakenBack, m.tx.Try(func() error { m.change(); return errTakenBack })))
		m.note("take that back")
	default:
		err = m.setAttributes(pick(r, v, v, e))
	}
	m.stage.must(err)
}

func ignoring(expected, err error) error {
	if errors.Is(err, expected) {
		return nil
	}
	return err
}

// some returns an element, or 0 if it finds none.
func (m *mutator) some(kind graph.ElementKind) graph.Element {
	end := m.graph.NextHandle(kind)
	for el := range m.graph.MembersBetween(kind, m.graph.Schema().Root(kind).Family(), 1+m.random.Uint32N(max(end-1, 1)), end) {
		return el
	}
	return 0
}

func (m *mutator) setAttributes(el graph.Element) error {
	r := m.random
	for _, a := range m.graph.Class(el).Attributes {
		if r.IntN(3) > 0 && (a.Name != "k" || r.IntN(2) > 0) {
			continue
		}
		value := graph.Int(r.Int64N(4))
		switch a.Name {
		case "b":
			value = graph.Boolean(r.IntN(2) == 0)
		case "c":
			value = pick(r, graph.String("RED"), graph.String("BLUE"), graph.Value{})
		case "d":
			value = graph.Double(pick(r, 0, math.Copysign(0, -1), 1, 2.5, math.NaN()))
		case "s":
			value = pick(r, graph.String("p"), graph.String("q"), graph.Value{})
		case "t":
			value = graph.String(pick(r, "p", "q"))
		case "xs":
			value = graph.List(value)
		}
		fmt.Fprintf(&m.log, " set %s.%s to %s;", m.graph.Home().Element(el), a.Name, value)
		if err := m.graph.Set(el, a, value); err != nil {
			return err
		}
	}
	return nil
}

func (m *mutator) note(format string, elements ...graph.Element) {
	values := make([]any, len(elements))
	for i, el := range elements {
		values[i] = m.graph.Home().Element(el)
	}
	fmt.Fprintf(&m.log, " "+format+";", values...)
}
