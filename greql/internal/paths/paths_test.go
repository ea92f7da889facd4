package paths

import (
	"errors"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
	"github.com/tgdb/tgdb/txn/txntest"
)

// What descriptions mean is tested through queries, in tests/language. These tests are about cost.

// A budget is a Meter with optional bounds.
type budget struct{ work, bytes, maxWork, maxBytes int }

var errBudget = errors.New("over budget")

func (b *budget) Tick(work int) error {
	if b.work += work; b.maxWork > 0 && b.work > b.maxWork {
		return errBudget
	}
	return nil
}

func (b *budget) Charge(bytes int) error {
	if b.bytes += bytes; b.maxBytes > 0 && b.bytes > b.maxBytes {
		return errBudget
	}
	return nil
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// build returns a graph of n vertices, with an edge from each but the first to the one that target names.
func build(t testing.TB, n graph.Vertex, targets ...func(graph.Vertex) graph.Vertex) view.View {
	end := graph.EndDef{Max: graph.Unbounded}
	schema := must(graph.NewSchema(graph.Definition{
		Name: "test.Schema", GraphClass: graph.ClassDef{Name: "Test"},
		Classes: []graph.ClassDef{{Name: "Node"}, {Name: "Link", Kind: graph.EdgeElement, From: end, To: end}},
	}))
	b := must(txntest.Scratch(t).Build("main", schema))
	for range n {
		must(b.AddVertex(schema.Class("Node")))
	}
	for v := graph.Vertex(2); v <= n; v++ {
		for _, target := range targets {
			must(b.AddEdge(schema.Class("Link"), v, target(v)))
		}
	}
	return view.View{Graph: must(b.Finish(t.Context()))}
}

func previous(v graph.Vertex) graph.Vertex { return v - 1 }
func hub(graph.Vertex) graph.Vertex        { return 1 }

func describe(w view.View, e *Expr) Description {
	return Description{Automaton: must(Compile(w.Graph.Schema(), e))}
}

func vertex(w view.View, v graph.Vertex) graph.Value { return w.Graph.Home().Vertex(v) }

func arrow(a Arrow) *Expr { return Step(a, nil, nil, NoHook) }

func TestClosuresAreLinear(t *testing.T) {
	const n = 30_000
	w := build(t, n, previous, previous) // 2^n paths
	for name, e := range map[string]*Expr{
		"-->*":            Star(arrow(Out)),
		"<->*":            Star(arrow(Any)),
		"(-->* -->*)*":    Star(Seq(Star(arrow(Out)), Star(arrow(Out)))),
		"(--> | --> -->)": Star(Alt(arrow(Out), Seq(arrow(Out), arrow(Out)))),
	} {
		var b budget
		if got := must(Forward(&b, w, describe(w, e), vertex(w, n))).Len(); got != n || b.work > 40*n {
			t.Errorf("%s: %d vertices for %d units of work", name, got, b.work)
		}
	}
	var b budget
	if got := must(Shortest(&b, w, describe(w, Plus(arrow(Out))), vertex(w, n), vertex(w, 1))).Len(); got != n-1 || b.work > 40*n {
		t.Errorf("a path of %d edges for %d units of work", got, b.work)
	}
}

func TestExistenceStopsEarly(t *testing.T) {
	const n = 10_000
	star, chain := build(t, n, hub), build(t, n, previous)
	for _, c := range []struct {
		name     string
		w        view.View
		e        *Expr
		from, to graph.Vertex
		want     bool
	}{
		{"into a hub", star, arrow(Out), n, 1, true},
		{"out of a hub", star, arrow(In), 1, n, true},
		{"through a hub", star, Seq(arrow(Out), arrow(In)), n - 1, n, true},
		{"a near vertex", chain, Plus(arrow(Out)), n, n - 3, true},
		{"a vertex that little reaches", chain, Plus(arrow(Out)), n - 2, n, false},
	} {
		var b budget
		if got := must(Reaches(&b, c.w, describe(c.w, c.e), vertex(c.w, c.from), vertex(c.w, c.to))); got != c.want || b.work > 50 {
			t.Errorf("%s: %v for %d units of work", c.name, got, b.work)
		}
	}
	var b budget
	if err := Each(&b, star, describe(star, arrow(In)), vertex(star, 1), false, func(graph.Vertex) bool { return false }); err != nil || b.work > 50 {
		t.Errorf("the first of a hub's neighbours: %v after %d units of work", err, b.work)
	}
}

func TestShortSearchesDoNotAllocate(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector empties pools at random")
	}
	w := build(t, 10_000, previous)
	d, b := describe(w, Seq(arrow(Out), arrow(Out))), new(budget)
	allocations := testing.AllocsPerRun(100, func() {
		must(Count(b, w, d, vertex(w, 500), false))
		must(Reaches(b, w, d, vertex(w, 500), vertex(w, 498)))
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestSearchesHeedTheMeter(t *testing.T) {
	const n = 20_000
	for _, w := range []view.View{build(t, n, previous), build(t, n, hub)} {
		d := describe(w, Star(arrow(Any)))
		for name, search := range map[string]func(Meter, view.View, Description, graph.Value) (graph.Value, error){
			"Forward": Forward, "Backward": Backward, "System": System, "Slice": Slice,
		} {
			for _, b := range []budget{{maxWork: 2000}, {maxBytes: 20_000}} {
				if _, err := search(&b, w, d, vertex(w, 1)); !errors.Is(err, errBudget) || b.work > n/2 {
					t.Errorf("%s: %v after %d units of work", name, err, b.work)
				}
			}
		}
		if got := must(Count(new(budget), w, d, vertex(w, 1), false)); got != n {
			t.Errorf("after searches that were cut short, one finds %d vertices", got)
		}
	}
}

func TestLargeAutomata(t *testing.T) {
	const n = 20_000
	w := build(t, n, previous)
	// So many pairs that their marks go into a map.
	got := must(Forward(new(budget), w, describe(w, Power(arrow(Out), n-1)), vertex(w, n)))
	if !got.Equal(graph.Set(vertex(w, 1))) {
		t.Errorf("-->^%d gives %s", n-1, got.Brief())
	}
	var b budget
	if got := must(Count(&b, w, describe(w, Power(Optional(arrow(Out)), 1000)), vertex(w, 4), false)); got != 4 || b.work > 200_000 {
		t.Errorf("[-->]^1000 gives %d vertices for %d units of work", got, b.work)
	}
	if _, err := Compile(w.Graph.Schema(), Power(Power(arrow(Out), 1<<30), 1<<30)); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a huge power: %v", err)
	}
}

func BenchmarkSearches(b *testing.B) {
	const n = 1_000_000
	scattered := func(factor uint64) func(graph.Vertex) graph.Vertex {
		return func(v graph.Vertex) graph.Vertex { return graph.Vertex(uint64(v)*uint64(v)*factor>>7%n) + 1 }
	}
	w, m := build(b, n, scattered(7919), scattered(104729), scattered(31)), new(budget)
	closure, step := describe(w, Plus(arrow(Out))), describe(w, arrow(Out))
	for name, search := range map[string]func(){
		"closure":      func() { must(Count(m, w, closure, vertex(w, n/3), false)) },
		"reachability": func() { must(Reaches(m, w, closure, vertex(w, n/3), vertex(w, n/7))) },
		"step":         func() { must(Forward(m, w, step, vertex(w, n/3))) },
		"step test":    func() { must(Reaches(m, w, step, vertex(w, n/3), vertex(w, n/7))) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				search()
			}
		})
	}
}

func TestWideLevelsLoseNothingAndKeepOneOrder(t *testing.T) {
	const n = 20 * wideLevel
	w := build(t, n, func(v graph.Vertex) graph.Vertex { return 1 + v*7919%65521%(v-1) }) // a bushy tree
	d := describe(w, Star(arrow(In)))
	all := must(Forward(&budget{}, w, d, vertex(w, 1))).Items()
	if distinct := graph.Set(all...).Len(); distinct != n || len(all) != n {
		t.Fatalf("%d vertices, of which %d differ", len(all), distinct)
	}
	err := Each(&budget{}, w, d, vertex(w, 1), false, func(v graph.Vertex) bool {
		same := v == all[0].Vertex()
		all = all[1:]
		return same
	})
	if err != nil || len(all) > 0 {
		t.Errorf("Each parts from Forward %d vertices before the end: %v", len(all), err)
	}
}
