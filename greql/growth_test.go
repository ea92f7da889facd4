package greql

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// chain adds n people to the workshop. Each has an age of their own, knows the next, and works on
// the first project, which is the global hub.
func chain(t *testing.T, n int) (editor, []graph.Vertex, *Env) {
	e := editor{workshop(t), rand.New(rand.NewPCG(1, 1))}
	must(0, e.AddIndex(t.Context(), e.class("Artisan"), "rate"))
	people, hub := make([]graph.Vertex, n), e.members("Project")[0]
	for i := range people {
		people[i] = must(e.CreateVertex(e.class("Artisan")))
		e.set(people[i].Element(), "age", graph.Int(int64(100+i)))
		e.set(people[i].Element(), "name", graph.String("someone"))
		must(e.CreateEdge(e.class("WorksOn"), people[i], hub.Vertex()))
		if i > 0 {
			must(e.CreateEdge(e.class("Knows"), people[i-1], people[i]))
		}
	}
	env := NewEnv(nil)
	env.SetGlobal("hub", e.Home().Element(hub))
	return e, people, env
}

// expectGrowth compares the work at two sizes, of which one is four times the other.
func expectGrowth(t *testing.T, most float64, queries []string, work func(query string, n int) int64) {
	for _, query := range queries {
		if small, large := work(query, 300), work(query, 1200); float64(large) > most*float64(small) {
			t.Errorf("the work grows from %d to %d for\n%s", small, large, query)
		}
	}
}

func TestJoinsAreLinear(t *testing.T) {
	expectGrowth(t, 5, []string{
		`from p, q: V{Person} with p.age = q.age + 1 report p end`,
		`from p, q: V{Person} with p -->{Knows} q report p end`,
		`from p, q: V{Person} with q -->{Knows} -->{Knows} p report p end`,
		`from p: V{Person}, e: E{Knows} with omega(e) = p report e end`,
		`from p: V{Person} reportMap p -> from q: V{Person} with q.age = p.age and q <> p reportSet q end end`,
		`from p: V{Person} with p.age > mean(from q: V{Person} report q.age end) report p end`,
		`from p: V{Person} with not (exists q: V{Person} @ q.age = p.age + 1) report p end`,
		`from p, q: V{Person} with q.age < 30 and p.age > q.age report p end`,
		`forall p, q: V{Person} @ p = q or p.age <> q.age`,
		`forall p: V{Person} @ p --> hub or p.age < 100`,
		`from p, q: V{Artisan} with q.rate = 0 and q.age = p.age report q end`,
		`from p, q: V{Person} with q --> hub and q.age = p.age report q end`,
		`from p: V{Person} with count(p -->{Knows}+) > 0 report p end`,
		"older() := using p: from q: V{Person} with q.age = p.age + 1 report q end\nfrom p: V{Person} report older(p) end",
	}, func(query string, n int) int64 {
		e, _, env := chain(t, n)
		must(must(prepare(env, query)).Eval(t.Context(), e.Graph))
		return env.work
	})
}

func TestARoundCostsItsChanges(t *testing.T) {
	work := func(query string, n int) int64 { return workOfRounds(t, query, n) }
	// A changed binding walks the hub's incidences. The others, which read another class there, sleep on.
	expectGrowth(t, 5, []string{`from p: V{Person} with not isEmpty(p -->{WorksOn} <--{Needs}) and p.age < 0 report p end`}, work)
	expectGrowth(t, 1.2, []string{
		`from p: V{Person} with p.age < 0 report p end`,
		`from e: E{Knows} with alpha(e).age > omega(e).age + 100000 report e end`,
		`from p, q: V{Person} with p.age = q.age and p <> q report p end`,
		`from p, q: V{Person} with p --> q and q.age < 0 report p end`,
		`from p: V{Person} with count(V{Person}) > 5 and p.age < 0 report p end`,
		`from p: V{Person} with p.age < 0 or count(V{Person}) < 5 report p end`,
		`from p: V{Person} with p.age > 0 reportListN 1: p end`,
		`from p: V{Person} with p.age = -count(V{Person}) report p end`,
		`from t: V{Team}, p: V{Person} with p.age < 30 and p.age > degree(t) report p end`,
		`count(from p: V{Person} with p.age > 0 report p end)`,
		`(forall p: V{Person} @ degree(p) > 0) and not (exists p: V{Person} @ p.age < -5)`,
		`from p: V{Person} reportMap p -> from q: V{Person} with q.age = p.age and q <> p reportSet q end end`,
	}, work)
}

func workOfRounds(t *testing.T, query string, n int) int64 {
	e, people, env := chain(t, n)
	p, rounds, goal := must(prepare(env, query)), NewRounds(e.Graph), goals["Eval"]
	defer rounds.Close()
	if strings.Contains(query, "reportMap") {
		goal = goals["Entries"]
	}
	const settling = 8
	for round := range settling + 20 {
		if round == settling {
			env.work = 0
		}
		must(goal(t, rounds, p, e.Graph))
		replace(e, people[round], round)
	}
	return env.work
}

// replace puts a new person in the place of v, and adds another.
func replace(e editor, v graph.Vertex, round int) {
	successor, other := must(e.CreateVertex(e.class("Artisan"))), must(e.CreateVertex(e.class("Artisan")))
	e.set(successor.Element(), "age", graph.Int(int64(50_000+round)))
	e.set(other.Element(), "age", graph.Int(int64(60_000+round)))
	must(e.CreateEdge(e.class("Knows"), successor, other))
	must(0, e.MoveIncidences(v, successor))
	must(0, e.DeleteVertex(v))
}

func TestMergingEqualVerticesIsLinear(t *testing.T) {
	query := `from p: V{Artisan} reportMap p -> from q: V{Artisan} with q.name = p.name and q <> p reportSet q end end`
	for _, newRounds := range []func(*txn.Graph) *Rounds{NewRounds, func(*txn.Graph) *Rounds { return nil }} {
		expectGrowth(t, 5, []string{query}, func(query string, n int) int64 {
			e, _, env := chain(t, n)
			rounds := newRounds(e.Graph)
			defer rounds.Close()
			must(goals["Entries"](t, rounds, must(prepare(env, query)), e.Graph))
			return env.work
		})
	}
}
