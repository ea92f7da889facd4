package greql

import (
	"context"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/exec"
	"github.com/tgdb/tgdb/greql/internal/watch"
	"github.com/tgdb/tgdb/txn"
)

// Rounds evaluates programs again and again on a graph that changes in between. It remembers what each
// binding of a loop has read, and evaluates only those whose reads have changed, and new ones. The
// results, and their order, are those of Program.Eval. A nil *Rounds evaluates in full.
type Rounds struct {
	graph     *txn.Graph
	watcher   *watch.Watcher // nil until it is needed
	memories  map[*Program]*exec.Memory
	unwatched map[*Program]bool // remembering them has turned out not to pay
}

// NewRounds returns rounds on g. Close them after use.
func NewRounds(g *txn.Graph) *Rounds {
	return &Rounds{graph: g, memories: map[*Program]*exec.Memory{}, unwatched: map[*Program]bool{}}
}

// Close forgets all that is remembered.
func (r *Rounds) Close() {
	if r != nil && r.watcher != nil {
		r.watcher.Close()
		r.watcher = nil
		clear(r.memories)
	}
}

// Eval evaluates a program without locals on g, which may be any graph.
func (r *Rounds) Eval(ctx context.Context, p *Program, g *txn.Graph) (graph.Value, error) {
	return r.run(ctx, p, g, nil)
}

// Elements is like Eval for a caller that needs only the vertices and edges in the result, at any
// depth, in the order of their first occurrence. The value that holds them may have another shape.
func (r *Rounds) Elements(ctx context.Context, p *Program, g *txn.Graph) (graph.Value, error) {
	return r.run(ctx, p, g, &exec.Goal{Elements: true})
}

// Entries evaluates a program that must give a map, and passes its entries to use, in order. It leaves
// out those whose key is not wanted when their turn comes, and need not compute their values. It also
// leaves out those whose value is an empty collection. Neither function may change the graph.
func (r *Rounds) Entries(ctx context.Context, p *Program, g *txn.Graph, wanted func(key graph.Value) bool, use func(key, value graph.Value) error) error {
	rest, err := r.run(ctx, p, g, &exec.Goal{Wanted: wanted, Use: use})
	if err != nil {
		return err
	}
	if rest.Kind() != graph.KindMap {
		return p.query.Errorf("this must give a Map, not %s", rest.KindName())
	}
	for key, value := range rest.Entries() {
		if wanted(key) && !exec.IsEmptyCollection(value) {
			if err := use(key, value); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Rounds) run(ctx context.Context, p *Program, g *txn.Graph, goal *exec.Goal) (graph.Value, error) {
	if p.query.StoreAs() != "" {
		return p.Eval(ctx, g) // the global gets the whole result
	}
	if r == nil || g != r.graph || r.unwatched[p] || p.Check(g.Schema()) != nil || !exec.CanWatch(p.tree) {
		return p.run(ctx, g, exec.Plain, goal, nil)
	}
	v, err := r.next(ctx, p, goal)
	if err == nil {
		return v, nil
	}
	delete(r.memories, p)
	if ctx.Err() != nil || goal != nil && goal.Used {
		return v, err
	}
	// A round may compute what a full evaluation would not reach, so only that can tell.
	v, err = p.run(ctx, g, exec.Plain, goal, nil)
	r.unwatched[p] = err == nil
	return v, err
}

// next evaluates the next round of a program.
func (r *Rounds) next(ctx context.Context, p *Program, goal *exec.Goal) (graph.Value, error) {
	code, err := p.compile(r.graph, exec.Watched, 0)
	if err != nil {
		return graph.Value{}, err
	}
	for r.watcher == nil || !r.watcher.CatchUp() {
		r.Close()
		r.watcher = watch.New(r.graph, p.env.options.MemoryLimit/2)
	}
	memory, before := r.memories[p], r.watcher.Size()
	if !memory.Suits(code) {
		memory = code.NewMemory(r.watcher)
		r.memories[p] = memory
	}
	v, err := memory.Run(ctx, r.graph, goal)
	if r.watcher.Full() && before <= r.watcher.Size()/2+1 {
		r.unwatched[p] = true // one evaluation takes most of the room
	}
	return v, err
}
