package greql

import (
	"context"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/exec"
	"github.com/tgdb/tgdb/txn"
)

// Rounds evaluates programs again and again on a graph that changes in between. The results, and
// their order, are those of Program.Eval. A nil *Rounds is ready to use.
type Rounds struct{ graph *txn.Graph }

// NewRounds starts to follow the changes to g. Close it after use.
func NewRounds(g *txn.Graph) *Rounds { return &Rounds{g} }

// Close releases all that is remembered.
func (r *Rounds) Close() { r.graph = nil }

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
		goal = nil // the global gets the whole result
	}
	return p.run(ctx, g, exec.Plain, goal, nil)
}
