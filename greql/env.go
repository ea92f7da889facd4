// Package greql evaluates GReQL queries on graphs.
//
// [Parse] turns text into a [Query]. An [Env] holds what queries can see besides the graph, and
// prepares a Query as a [Program], which can be evaluated many times. [Rounds] evaluates programs
// again and again on a graph that changes, at the cost of the changes.
package greql

import (
	"io"
	"iter"
	"maps"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// DefaultMemoryLimit is the MemoryLimit of Options that set none, in bytes.
const DefaultMemoryLimit int64 = 1 << 30

// Options say how queries are evaluated.
type Options struct {
	// NoOptimize evaluates every query as it is written, and every round in full.
	NoOptimize bool
	// MemoryLimit bounds the bytes of the values that one evaluation holds at a time. Past it, the
	// evaluation fails with an error that wraps ErrLimit.
	MemoryLimit int64
	// Log is where the function log prints. Nil discards.
	Log io.Writer
}

// An Env holds the parameters, globals, helpers and imports that queries can see. A change to it
// also reaches the programs that it has prepared before. An Env and its programs are for one
// goroutine at a time.
type Env struct {
	options         Options
	params, globals map[string]*tree.Global
	helpers         map[string]*syntax.Query
	imports         []string
	supply          func(name string) func() graph.Value

	generation int   // rises when a name may have a new meaning
	work       int64 // done by all evaluations
}

// NewEnv returns an empty environment. The options may be nil.
func NewEnv(o *Options) *Env {
	e := &Env{params: map[string]*tree.Global{}, globals: map[string]*tree.Global{}, helpers: map[string]*syntax.Query{}}
	if o != nil {
		e.options = *o
	}
	if e.options.MemoryLimit <= 0 {
		e.options.MemoryLimit = DefaultMemoryLimit
	}
	return e
}

// Clone returns a copy that changes on its own.
func (e *Env) Clone() *Env {
	c := NewEnv(&e.options)
	c.helpers, c.imports, c.supply = maps.Clone(e.helpers), slices.Clone(e.imports), e.supply
	for name, g := range e.params {
		c.SetParam(name, g.Value)
	}
	for name, g := range e.globals {
		c.SetGlobal(name, g.Value)
	}
	return c
}

// SetParam gives a value to the queries that name it after `using`.
func (e *Env) SetParam(name string, v graph.Value) { e.set(e.params, name, v) }

// SetGlobal gives a value to all queries and helpers, with or without `using`.
func (e *Env) SetGlobal(name string, v graph.Value) { e.set(e.globals, name, v) }

func (e *Env) set(values map[string]*tree.Global, name string, v graph.Value) {
	if values[name] == nil {
		values[name] = &tree.Global{}
		e.generation++
	}
	values[name].Value = v
	values[name].Version++
}

// SetHelper makes a query callable as a function, whose parameters are the names after its `using`.
// It hides a function of the same name.
func (e *Env) SetHelper(name string, q *Query) {
	if e.helpers[name] != q.tree {
		e.helpers[name] = q.tree
		e.generation++
	}
}

// Import adds an import, such as "p.*" or "p.Class", to every query whose schema has it.
func (e *Env) Import(name string) {
	if !slices.Contains(e.imports, name) {
		e.imports = append(e.imports, name)
		e.generation++
	}
}

// Supply sets a last resort for unknown variables. Given a name, find returns nil or a function that
// gives the value. An evaluation calls that function only if it needs the value.
func (e *Env) Supply(find func(name string) func() graph.Value) {
	e.supply = find
	e.generation++
}

// Globals yields the globals, sorted by name.
func (e *Env) Globals() iter.Seq2[string, graph.Value] {
	return func(yield func(string, graph.Value) bool) {
		for _, name := range slices.Sorted(maps.Keys(e.globals)) {
			if !yield(name, e.globals[name].Value) {
				return
			}
		}
	}
}

// Names returns the names of the globals and helpers, sorted.
func (e *Env) Names() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(e.globals)), maps.Keys(e.helpers))
	slices.Sort(names)
	return slices.Compact(names)
}
