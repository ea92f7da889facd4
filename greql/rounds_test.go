package greql

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/txn"
)

// An editor changes the workshop graph.
type editor struct {
	*txn.Graph
	*rand.Rand
}

func (e editor) class(name string) *graph.Class { return e.Schema().Class(name) }

func (e editor) set(el graph.Element, attribute string, v graph.Value) {
	must(0, e.Set(el, e.Class(el).Attribute(attribute), v))
}

func (e editor) members(name string) []graph.Element {
	return slices.Collect(e.Members(e.class(name).Kind, e.class(name).Family()))
}

// any returns a member of a class, which it creates if there is none. It favours the first, to make a hub.
func (e editor) any(class string) graph.Element {
	members := e.members(class)
	switch {
	case len(members) == 0:
		return e.create(class)
	case e.IntN(4) == 0:
		return members[0]
	}
	return members[e.IntN(len(members))]
}

func (e editor) create(name string) graph.Element {
	if name == "Person" {
		name = []string{"Artisan", "Apprentice"}[e.IntN(2)]
	}
	class := e.class(name)
	if class.Kind == graph.VertexElement {
		return e.change(must(e.CreateVertex(class)).Element())
	}
	return e.change(must(e.CreateEdge(class, e.any(class.From.Class.Name).Vertex(), e.any(class.To.Class.Name).Vertex())).Element())
}

func (e editor) change(el graph.Element) graph.Element {
	for _, a := range e.Class(el).Attributes {
		switch {
		case a.Domain.Kind == graph.KindInteger:
			e.set(el, a.Name, graph.Integer(e.Int32N(7)))
		case a.Name == "name" && e.IntN(20) == 0:
			e.set(el, a.Name, graph.Value{})
		case a.Name == "name":
			e.set(el, a.Name, graph.String(fmt.Sprint("n", e.IntN(20))))
		}
	}
	return el
}

func (e editor) grow() {
	e.create([]string{"Person", "Person", "Team", "Project", "Knows", "Knows", "Knows", "Trains", "WorksOn", "HasMember"}[e.IntN(10)])
}

func (e editor) edit() {
	switch e.IntN(10) {
	case 0:
		must(0, e.DeleteVertex(e.any([]string{"Person", "Team", "Project"}[e.IntN(3)]).Vertex()))
	case 1:
		must(0, e.DeleteEdge(e.any("Knows").Edge()))
	case 2, 3:
		e.change(e.any("Person"))
	case 4:
		e.change(e.any("Knows"))
	case 5:
		_ = e.Relink(e.any("Knows").Edge()*graph.Edge(1-2*e.IntN(2)), e.any("Person").Vertex()) // the end may not fit
	default:
		e.grow()
	}
}

// The three ways to ask for a round, each with a text that shows all that its caller may rely on.
var goals = map[string]func(*testing.T, *Rounds, *Program, *txn.Graph) (string, error){
	"Eval": func(t *testing.T, r *Rounds, p *Program, g *txn.Graph) (string, error) {
		v, err := r.Eval(t.Context(), p, g)
		return v.String(), err
	},
	"Elements": func(t *testing.T, r *Rounds, p *Program, g *txn.Graph) (string, error) {
		v, err := r.Elements(t.Context(), p, g)
		return elementsIn(&graph.SetBuilder{}, v).Value().String(), err
	},
	"Entries": func(t *testing.T, r *Rounds, p *Program, g *txn.Graph) (string, error) {
		var text strings.Builder
		var merged graph.SetBuilder
		err := r.Entries(t.Context(), p, g, func(key graph.Value) bool { return merged.Index(key) < 0 }, func(key, value graph.Value) error {
			elementsIn(&merged, value)
			_, err := fmt.Fprintln(&text, key, value)
			return err
		})
		return text.String(), err
	},
}

func elementsIn(set *graph.SetBuilder, v graph.Value) *graph.SetBuilder {
	if v.IsElement() {
		set.Add(v)
	}
	for _, item := range v.Items() {
		elementsIn(set, item)
	}
	return set
}

func TestRoundsEqualFullEvaluations(t *testing.T) {
	var queries []string
	for line := range strings.Lines(string(must(os.ReadFile("testdata/rounds.txt")))) {
		if line[0] != '#' {
			queries = append(queries, strings.ReplaceAll(strings.TrimSpace(line), " ;; ", "\n"))
		}
	}
	sizes, compared := []int{0, 30, 30, 350}, map[string]int{}
	if testenv.Long() {
		sizes = append(slices.Repeat(sizes, 30), 900)
	} else if testing.Short() {
		sizes = sizes[:2]
	}
	for seed, size := range sizes {
		e := editor{workshop(t), rand.New(rand.NewPCG(uint64(seed), 0))}
		for range size {
			e.grow()
		}
		compareRounds(t, e, queries, 4000/(size+100), compared)
	}
	for _, query := range queries {
		if compared[query] == 0 {
			t.Errorf("this never gave a result: %s", query)
		}
	}
}

func compareRounds(t *testing.T, e editor, queries []string, count int, compared map[string]int) {
	type pair struct {
		query, goal      string
		planned, written *Program
	}
	first, some := e.Home().Element(e.members("Person")[0]), graph.List(e.Home().Element(e.any("Person")), e.Home().Element(e.any("Person")))
	prepared := func(query string, o *Options) *Program {
		env := NewEnv(o)
		env.SetGlobal("first", first)
		env.SetGlobal("some", some)
		return must(prepare(env, query))
	}
	var pairs []pair
	for _, query := range queries {
		pairs = append(pairs, pair{query: query, goal: "Eval"})
		if strings.Contains(query, "reportMap") {
			pairs = append(pairs, pair{query: query, goal: "Entries"})
		} else if strings.Contains(query, "reportSet") {
			pairs = append(pairs, pair{query: query, goal: "Elements"})
		}
	}
	for i, p := range pairs {
		pairs[i].planned, pairs[i].written = prepared(p.query, nil), prepared(p.query, &Options{NoOptimize: true})
	}
	rounds := NewRounds(e.Graph)
	defer rounds.Close()
	for round := range count {
		for _, p := range pairs {
			if e.IntN(4) == 0 { // as in nested loops, a query may miss rounds
				continue
			}
			got, err := goals[p.goal](t, rounds, p.planned, e.Graph)
			if want, refusal := goals[p.goal](t, nil, p.written, e.Graph); refusal == nil {
				if compared[p.query]++; got != want || err != nil {
					t.Fatalf("%s in round %d of\n%s\n got %s, %v\nwant %s", p.goal, round, p.query, got, err, want)
				}
			}
		}
		for range e.IntN(5) {
			e.edit()
		}
	}
}

// With many members due at once, other goroutines evaluate them.
func TestLargeRoundsEqualFullEvaluations(t *testing.T) {
	e, people, _ := chain(t, 3000)
	env, rounds := NewEnv(nil), NewRounds(e.Graph)
	defer rounds.Close()
	var programs []*Program
	for _, query := range []string{
		`from p: V{Person}, q: p -->{Knows} with p.age > q.age report p, q end`,
		`from p: V{Person} reportSet p.age % 100 end`,
		`count(from p: V{Person} with p.age % 3 = 0 report p end)`,
		`from i: list(100..3000) with getVertex(i).age % 7 = 0 report i end`,
		`from p: V{Person} with p.age % 500 = 0 and p.age > count(from q: V{Person} with q.age % 2 = 0 report q end) report p end`,
		`from p, q: V{Person} with p.age = q.age and p <> q report p, q end`,
		`from p: V{Person}, w: p -->{WorksOn} with p.age % 400 = 0 report p, inDegree{Needs}(w) end`,
		`from p: V{Person} with p.age = 3050 and error("at " ++ p) report p end`,
	} {
		programs = append(programs, must(prepare(env, query)))
	}
	for round := range 4 {
		for _, p := range programs {
			if got, want := outcome(rounds.Eval(t.Context(), p, e.Graph)), outcome(p.Eval(t.Context(), e.Graph)); got != want {
				t.Fatalf("round %d of %s\n got %.300s\nwant %.300s", round, p.query, got, want)
			}
		}
		for range 2000 {
			e.set(people[e.IntN(len(people))].Element(), "age", graph.Int(e.Int64N(4000)))
		}
		e.create("Needs")
	}
}
