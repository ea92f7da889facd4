package greql

import (
	"context"
	"fmt"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/exec"
	"github.com/tgdb/tgdb/greql/internal/plan"
	"github.com/tgdb/tgdb/greql/internal/resolve"
	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/txn"
)

// A Program is a query in an environment. It is planned and compiled on first use, and again when
// the schema or the meaning of a name has changed.
type Program struct {
	env    *Env
	query  *Query
	locals []string

	generation int // that of env when tree was made
	tree       *tree.Program
	code       [exec.Modes]*exec.Code
}

// Prepare returns the program of a query. The locals are variables whose values each evaluation supplies.
func (e *Env) Prepare(q *Query, locals ...string) *Program {
	return &Program{env: e, query: q, locals: slices.Clone(locals)}
}

// Check reports, as a *source.Error, the first mistake that a schema reveals: an unknown class,
// attribute, function or variable, or a wrong number of arguments. Every evaluation begins with it.
func (p *Program) Check(schema *graph.Schema) error {
	e := p.env
	if p.tree != nil && p.tree.Schema == schema && p.generation == e.generation {
		return nil
	}
	dialect := builtin.Paper
	if p.query.dialect == JGraLab8 {
		dialect = builtin.JGraLab8
	}
	resolved, err := resolve.Resolve(p.query.tree, dialect, schema, &resolve.Environment{
		Locals: p.locals, Imports: e.imports, Params: e.params, Globals: e.globals, Helpers: e.helpers, Supply: e.supply,
	})
	if err != nil {
		return err
	}
	if !e.options.NoOptimize {
		plan.Rewrite(resolved)
	}
	p.tree, p.generation, p.code = resolved, e.generation, [exec.Modes]*exec.Code{}
	return nil
}

// compile returns the code for an evaluation on g that supplies a number of locals.
func (p *Program) compile(g *txn.Graph, mode exec.Mode, locals int) (*exec.Code, error) {
	if locals != len(p.locals) {
		return nil, fmt.Errorf("the program has %d local variables, but %d values were given", len(p.locals), locals)
	}
	if err := p.Check(g.Schema()); err != nil {
		return nil, err
	}
	if p.code[mode] == nil || mode == exec.Measured { // measured code adds up all its runs
		o := &p.env.options
		p.code[mode] = exec.Compile(p.tree, mode, exec.Settings{MemoryLimit: o.MemoryLimit, Log: o.Log, Work: &p.env.work})
	}
	return p.code[mode], nil
}

// Eval evaluates the program on a graph, with a value for each of its locals. A fault of the query is
// a *source.Error. If ctx ends first, the error is its cause. A `store as` sets a global.
func (p *Program) Eval(ctx context.Context, g *txn.Graph, locals ...graph.Value) (graph.Value, error) {
	return p.run(ctx, g, exec.Plain, nil, locals)
}

func (p *Program) run(ctx context.Context, g *txn.Graph, mode exec.Mode, goal *exec.Goal, locals []graph.Value) (graph.Value, error) {
	code, err := p.compile(g, mode, len(locals))
	if err != nil {
		return graph.Value{}, err
	}
	v, err := code.Run(ctx, g, goal, locals)
	if name := p.query.StoreAs(); name != "" && err == nil {
		p.env.SetGlobal(name, v)
	}
	return v, err
}
