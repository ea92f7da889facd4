package gretl

import (
	"context"
	"maps"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// A Session keeps globals, helpers, imports, named operations, archetypes and further sources from
// one run to the next. It holds no transaction: elements in its globals are found again by their
// handles in the next one. It is for one goroutine at a time.
type Session struct {
	options    Options
	env        *greql.Env
	named      map[string]*statement
	archetypes *archetypes
	loaded     map[string]loadedGraph // by alias
	homes      map[*graph.Home]string // the store's graphs that values may point into, by name
}

type loadedGraph struct {
	graph   *txn.Graph
	release func()
}

// NewSession returns a session without definitions. Close it after use.
func NewSession(o Options) *Session {
	s := &Session{
		options: o, named: map[string]*statement{}, archetypes: &archetypes{},
		loaded: map[string]loadedGraph{}, homes: map[*graph.Home]string{},
		env: greql.NewEnv(&greql.Options{NoOptimize: o.NoOptimize, MemoryLimit: o.MemoryLimit, Log: o.Stderr}),
	}
	for name, value := range o.Params {
		s.env.SetGlobal(name, value)
	}
	s.env.Supply(func(name string) func() graph.Value { return s.archetypes.variable(name) })
	return s
}

// Run is like the function Run. If it fails, it also takes back what the scripts have defined.
func (s *Session) Run(ctx context.Context, tx *txn.Tx, scripts ...*Script) (*Result, error) {
	result := &Result{}
	err := s.execute(ctx, tx, func(x *Execution) (err error) {
		defer func() { result.Steps = x.steps() }()
		result.Count, err = x.runScripts(scripts)
		return err
	})
	return result, err
}

// Query evaluates a query that sees the session's definitions. Its `store as` defines a global.
func (s *Session) Query(ctx context.Context, tx *txn.Tx, query *source.Text) (value graph.Value, err error) {
	err = s.query(tx, query, func(p *greql.Program, g *txn.Graph) (err error) {
		value, err = p.Eval(ctx, g)
		return err
	})
	return value, err
}

// Explain evaluates a query as Query does, and returns its plan with rows and times.
func (s *Session) Explain(ctx context.Context, tx *txn.Tx, query *source.Text) (text string, err error) {
	err = s.query(tx, query, func(p *greql.Program, g *txn.Graph) error {
		_, plan, err := p.Explain(ctx, g)
		if err == nil {
			text = plan.String()
		}
		return err
	})
	return text, err
}

// Use makes another graph the source. The archetypes of the last one are forgotten.
func (s *Session) Use(graph string) {
	if graph != s.options.Graph {
		s.options.Graph, s.archetypes = graph, &archetypes{}
	}
}

// Names returns the globals, helpers and named operations, sorted.
func (s *Session) Names() []string {
	names := slices.AppendSeq(s.env.Names(), maps.Keys(s.named))
	slices.Sort(names)
	return slices.Compact(names)
}

// Close releases the graphs that AddSourceGraph has loaded.
func (s *Session) Close() {
	for _, g := range s.loaded {
		g.release()
	}
	clear(s.loaded)
}

func (s *Session) query(tx *txn.Tx, text *source.Text, use func(*greql.Program, *txn.Graph) error) error {
	q, err := greql.Parse(text, s.options.Dialect)
	if err != nil {
		return err
	}
	return txn.Catch(func() error {
		g, err := s.enter(tx)
		if err != nil {
			return err
		}
		s.archetypes.attach(g, g)
		return use(s.env.Prepare(q), g)
	})
}

// execute calls run inside a savepoint of both the transaction and the session.
func (s *Session) execute(ctx context.Context, tx *txn.Tx, run func(*Execution) error) error {
	var g *txn.Graph
	if err := txn.Catch(func() (err error) { g, err = s.enter(tx); return err }); err != nil {
		return err
	}
	env, named, mappings := s.env.Clone(), maps.Clone(s.named), len(s.archetypes.log)
	err := tx.Try(func() error {
		err := run(newExecution(ctx, s, tx, g))
		if err != nil && s.options.BeforeRollback != nil {
			s.options.BeforeRollback(err)
		}
		return err
	})
	if err != nil {
		s.env, s.named, s.archetypes = env, named, &archetypes{log: s.archetypes.log[:mappings]}
	}
	return err
}

// enter moves the session's values into a transaction, and returns the source graph.
func (s *Session) enter(tx *txn.Tx) (*txn.Graph, error) {
	moved := map[*graph.Home]*txn.Graph{} // nil for a graph that is gone
	for home, name := range s.homes {
		if g, err := tx.Graph(name); err != nil {
			moved[home] = nil
		} else if g.Home() != home {
			moved[home] = g
		}
	}
	for home, g := range moved {
		if delete(s.homes, home); g != nil {
			s.homes[g.Home()] = g.Name()
		}
	}
	g, err := s.storedGraph(tx, s.options.Graph)
	if err != nil {
		return nil, err
	}
	if s.options.Into == "" {
		s.archetypes.forgetMissing(g)
	}
	if len(moved) == 0 {
		return g, nil
	}
	move := func(v graph.Value) graph.Value { return moveValue(v, moved, g.Schema()) }
	for name, value := range maps.Collect(s.env.Globals()) {
		s.env.SetGlobal(name, value.ReplaceLeaves(move))
	}
	s.archetypes.replaceLeaves(move)
	return g, nil
}

func (s *Session) storedGraph(tx *txn.Tx, name string) (*txn.Graph, error) {
	g, err := tx.Graph(name)
	if err == nil {
		s.homes[g.Home()] = name
	}
	return g, err
}

// moveValue returns what an element or a class is in a later transaction. An element that is gone
// by then is undefined.
func moveValue(v graph.Value, moved map[*graph.Home]*txn.Graph, schema *graph.Schema) graph.Value {
	if class := v.Class(); class != nil && class.Schema().Name() == schema.Name() && schema.Class(class.Name) != nil {
		return graph.Type(schema.Class(class.Name))
	}
	switch g, ok := moved[v.Home()]; {
	case !ok:
		return v
	case g == nil || !g.Exists(v.Element()):
		return graph.Value{}
	case v.Kind() == graph.KindEdge:
		return g.Home().Edge(v.Edge())
	default:
		return g.Home().Element(v.Element())
	}
}
