package differential

import (
	"context"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

func TestQueries(t *testing.T) {
	runCampaigns(t, checkQuery,
		campaign{name: "small", sort: "queryCase", vertices: 10, budget: 5000, worlds: 24, cases: 100},
		campaign{name: "medium", sort: "queryCase", vertices: 120, budget: 40_000, worlds: 4, cases: 40},
		campaign{name: "large", sort: "queryCase", vertices: 6000, budget: 30_000, worlds: 1, cases: 24})
}

// A pair is one query, prepared with and without the optimiser.
type pair struct {
	stage            *stage
	graph            *txn.Graph
	envs             [2]*greql.Env
	globals          []global
	plain, optimised *greql.Program
}

type global struct {
	name    string
	program *greql.Program
}

// prepare reads a case: definitions of helpers and globals, as in a script, and then the query.
func (s *stage) prepare(g *txn.Graph, text string) *pair {
	p := &pair{stage: s, graph: g}
	for i := range p.envs {
		p.envs[i] = greql.NewEnv(&greql.Options{NoOptimize: i == 0, MemoryLimit: memoryLimit << i})
	}
	statements := strings.Split(text, ";\n")
	for _, definition := range statements[:len(statements)-1] {
		name, body, _ := strings.Cut(definition, " := ")
		if helper, ok := strings.CutSuffix(name, "()"); ok {
			p.envs[0].SetHelper(helper, s.parse(body))
			p.envs[1].SetHelper(helper, s.parse(body))
		} else {
			p.globals = append(p.globals, global{name, p.envs[0].Prepare(s.parse(body))})
			p.assign(p.globals[len(p.globals)-1])
		}
	}
	query := s.parse(statements[len(statements)-1])
	p.plain, p.optimised = p.envs[0].Prepare(query), p.envs[1].Prepare(query)
	return p
}

func (s *stage) parse(text string) *greql.Query {
	query, err := greql.Parse(&source.Text{Name: "query", Content: text}, s.world.dialect)
	if err != nil {
		s.Fatalf("the grammar gives what is no query: %v\n%s", err, text)
	}
	return query
}

// assign evaluates a global on the graph as it is now. If that fails, it is undefined.
func (p *pair) assign(g global) {
	value, _ := p.evalPlain(g.program)
	for _, env := range p.envs {
		env.SetGlobal(g.name, value)
	}
}

func (p *pair) evalPlain(program *greql.Program) (graph.Value, error) {
	return within(p.stage, patience, func(ctx context.Context) (graph.Value, error) { return program.Eval(ctx, p.graph) })
}

// judge compares what eval gives with the outcome of the plain run.
func (p *pair) judge(want graph.Value, wantErr error, eval func(context.Context) (graph.Value, error)) verdict {
	limit := hung
	if wantErr != nil {
		limit = patience
	}
	got, err := within(p.stage, limit, eval)
	if v, ok := judgeErrors(wantErr, err); ok {
		return v
	}
	// Equal tells the kinds of number apart, and the text shows the order of sets and maps.
	if !got.Equal(want) || got.String() != want.String() {
		return differs("the results differ %s", firstDifference(want.String(), got.String()))
	}
	return verdict{idle: want.Len() == 0 && (want.IsCollection() || want.Kind() == graph.KindMap)}
}

// checkQuery evaluates the optimised program twice, as it may keep things from its first run, and
// once more with measuring.
func checkQuery(s *stage, text string) (v verdict) {
	tx := s.begin()
	defer tx.Rollback()
	g, err := tx.Graph("")
	s.must(err)
	p := s.prepare(g, text)
	want, wantErr := p.evalPlain(p.plain)
	eval := func(ctx context.Context) (graph.Value, error) { return p.optimised.Eval(ctx, g) }
	explain := func(ctx context.Context) (graph.Value, error) {
		value, _, err := p.optimised.Explain(ctx, g)
		return value, err
	}
	for _, run := range []func(context.Context) (graph.Value, error){eval, eval, explain} {
		if v = p.judge(want, wantErr, run); v.difference != "" || v.skipped != nil {
			break
		}
	}
	return v
}
