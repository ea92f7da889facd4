package txn

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/index"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/storage/run"
)

// Repair makes every index of every graph anew from the elements' own records, and commits that,
// logged as command. It fails, and changes nothing, if those records are damaged.
func (s *Store) Repair(ctx context.Context, command string) error {
	return s.Update(ctx, command, func(tx *Tx) error {
		// While tx is the writer, the latest commit is the one that it began on.
		return s.onSnapshot(func(base *storage.Snapshot) error {
			for _, name := range tx.Graphs() {
				g, err := tx.Graph(name)
				if err != nil {
					return err
				}
				if err := Catch(func() error { return g.repair(ctx, base) }); err != nil {
					return fmt.Errorf("graph %q: %w", name, err)
				}
			}
			return nil
		})
	})
}

// Rebuildable reports whether Repair can do without a record.
func Rebuildable(key storage.Key) bool { return key.Table >= firstIndexTable }

func (g *Graph) repair(ctx context.Context, base *storage.Snapshot) error {
	keys, err := base.Keys(g.id)
	if err = cmp.Or(err, g.edit(), g.checkRecords(ctx)); err != nil {
		return err
	}
	for _, key := range keys {
		if Rebuildable(key) {
			g.tx.writer.Delete(key)
		}
	}
	g.header.Counts, g.header.IncidenceChunks, g.header.SortedChunks = nil, 0, 0
	g.attach(g.schema, builderBudget)
	return g.buildIndexes(ctx, &spillingSink{g: g})
}

// spillingSink passes records to the writer, and has it move those of a new graph to the file.
type spillingSink struct {
	g       *Graph
	pending int
}

const spillBytes = 16 << 20

func (s *spillingSink) Put(k storage.Key, value []byte) {
	s.pending += len(value)
	s.g.tx.writer.Put(k, value)
}

func (s *spillingSink) Delete(k storage.Key) { s.g.tx.writer.Delete(k) }

func (s *spillingSink) spill() error {
	if s.pending < spillBytes || !s.g.created {
		return nil
	}
	s.pending = 0
	return s.g.tx.writer.Spill(s.g.id)
}

// buildIndexes fills all indexes, which must be empty.
func (g *Graph) buildIndexes(ctx context.Context, sink *spillingSink) error {
	for kind := range graph.GraphElement {
		for el := range g.recorded(g.schema.Root(kind)) {
			if el.Handle()%pollInterval == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			g.types.Add(g.ClassID(el), el.Handle())
		}
	}
	identityLists := g.identityLists()
	if err := g.buildIncidences(ctx, sink); err != nil {
		return err
	}
	for list, entries := range identityLists() {
		if err := cmp.Or(ctx.Err(), g.checkDistinctIDs(uint32(list), entries)); err != nil {
			return err
		}
		g.sorted.Fill(uint32(list), entries)
	}
	for _, x := range g.indexes {
		if err := x.fill(ctx); err != nil {
			return err
		}
	}
	return nil
}

// pollInterval is the number of cheap steps between two looks at the context.
const pollInterval = 1024

func (g *Graph) checkDistinctIDs(list uint32, entries []index.Entry) error {
	for i := 1; i < len(entries) && list < listLabels; i++ {
		if entries[i].Key == entries[i-1].Key {
			return fmt.Errorf("two elements have the id %d", g.ID(graph.ElementKind(list-listIDs).Element(entries[i].Handle)))
		}
	}
	return nil
}

// buildIncidences orders each vertex's incidences by the ranks in the edges, and renumbers those.
func (g *Graph) buildIncidences(ctx context.Context, sink *spillingSink) error {
	ends, byVertex, err := g.groupIncidences(ctx)
	if err != nil {
		return err
	}
	var items []graph.Incidence
	byRank := func(a, b graph.Incidence) int { return cmp.Compare(a.Rank, b.Rank) }
	for v := graph.Vertex(1); int(v) < len(ends); v++ {
		if v%pollInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		items = items[:0]
		for _, e := range byVertex[ends[v-1]:ends[v]] {
			edge, d := g.edge(e), index.DirectionOf(e)
			items = append(items, graph.Incidence{Edge: e, That: edge.Ends[1-d], Class: edge.Class, Rank: edge.Ranks[d]})
		}
		if !slices.IsSortedFunc(items, byRank) {
			slices.SortStableFunc(items, byRank)
		}
		for rank, item := range items {
			g.editEdge(item.Edge).Ranks[index.DirectionOf(item.Edge)] = uint32(rank)
		}
		if len(items) > 0 {
			g.incidences.Fill(v, items)
		}
		if v%flushVertices == flushVertices-1 {
			g.incidences.Flush(sink)
			if err := sink.spill(); err != nil {
				return err
			}
		}
	}
	return nil
}

const flushVertices = 1 << 16

// groupIncidences sorts all incidences by vertex, and within one by edge. Those of v are
// byVertex[ends[v-1]:ends[v]].
func (g *Graph) groupIncidences(ctx context.Context) (ends []uint32, byVertex []graph.Edge, err error) {
	ends = make([]uint32, g.next[graph.VertexElement])
	edges := g.recorded(g.schema.Root(graph.EdgeElement))
	for el := range edges {
		for _, v := range g.edge(el.Edge()).Ends {
			if v == 0 {
				return nil, nil, fmt.Errorf("the %s edge %d lacks an end", g.Class(el).Name, el.Handle())
			} else if int(v) >= len(ends) {
				run.Damaged("edge %d ends at a vertex that never existed", el.Handle())
			}
			ends[v]++
		}
	}
	var total uint32
	for v, degree := range ends {
		ends[v], total = total, total+degree
	}
	byVertex = make([]graph.Edge, total)
	for el := range edges {
		if el.Handle()%pollInterval == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		alpha, omega := g.Ends(el.Edge())
		byVertex[ends[alpha]] = el.Edge()
		ends[alpha]++
		byVertex[ends[omega]] = -el.Edge()
		ends[omega]++
	}
	return ends, byVertex, nil
}
