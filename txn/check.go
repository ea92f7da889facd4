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

// Check verifies the latest commit: the file's pages and checksums, and then all that Tx.Check does.
// Each problem wraps storage.ErrDamaged; if the check cannot go on, the last error says why.
func (s *Store) Check(ctx context.Context) (problems []error) {
	snapshot, err := s.file.Snapshot()
	if err != nil {
		return []error{err}
	}
	defer snapshot.Release()
	if problems = snapshot.Check(ctx); ctx.Err() != nil {
		return problems
	}
	tx, err := s.reading(snapshot).start()
	if err != nil {
		return append(problems, err)
	}
	return append(problems, tx.Check(ctx)...)
}

// Check verifies each graph's records against its schema, and every index against the records. It
// returns the first problem of each part.
func (tx *Tx) Check(ctx context.Context) (problems []error) {
	for _, name := range tx.Graphs() {
		g, err := tx.Graph(name)
		if err != nil {
			problems = append(problems, err)
			continue
		}
		for i, part := range []struct {
			name  string
			check func(context.Context) error
		}{
			{"records", g.checkRecords}, {"type index", g.checkTypes}, {"incidence index", g.checkIncidences},
			{"index of ids and labels", g.checkIdentities}, {"attribute indexes", g.checkAttributeIndexes},
		} {
			err := Catch(func() error { return part.check(ctx) })
			if ctx.Err() != nil {
				return append(problems, ctx.Err())
			}
			if err != nil {
				problems = append(problems, fmt.Errorf("graph %q, %s: %w", name, part.name, err))
				if i == 0 {
					break // the indexes have nothing to be compared with
				}
			}
		}
	}
	return problems
}

func (g *Graph) checkRecords(ctx context.Context) error {
	for _, key := range g.MetadataKeys() {
		g.Metadata(key)
	}
	g.checkRow(graph.Self, g.Class(graph.Self))
	for kind := range graph.GraphElement {
		for handle := range (g.next[kind]/perRun + 1) * perRun {
			if handle%pollInterval == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			g.checkElement(kind.Element(handle))
		}
	}
	return nil
}

func (g *Graph) checkElement(el graph.Element) {
	kind, handle := el.Kind(), el.Handle()
	class, hasText := g.Class(el), len(g.Label(el))+len(g.Note(el)) > 0
	switch {
	case !g.Exists(el):
		if hasText || g.rows[kind].Get(handle/perRun).Width(handle%perRun) > 0 {
			run.Damaged("%s %d does not exist but has attributes", kind, handle)
		}
		return
	case handle == 0 || handle >= g.next[kind] || g.ID(el) == 0:
		run.Damaged("%s %d has an id that was never given out", kind, handle)
	case class == nil || class.Kind != kind || class.Abstract:
		run.Damaged("%s %d has no concrete %s class", kind, handle, kind)
	case kind == graph.EdgeElement:
		alpha, omega := g.Ends(el.Edge())
		if err := cmp.Or(g.checkEnd(class, graph.Out, alpha), g.checkEnd(class, graph.In, omega)); err != nil {
			run.Damaged("edge %d: %v", handle, err)
		}
	}
	g.checkRow(el, class)
}

func (g *Graph) checkRow(el graph.Element, class *graph.Class) {
	columns := 0
	for _, a := range class.Attributes {
		columns = max(columns, a.Column+1)
		value := g.Get(el, a)
		if err := a.Domain.Check(value); err != nil || !value.IsDefined() && !a.Nullable {
			run.Damaged("%s %d has %s as its %s, which is %s", el.Kind(), el.Handle(), value.Brief(), a.Name, a.Domain)
		}
	}
	if g.rows[el.Kind()].Get(el.Handle()/perRun).Width(el.Handle()%perRun) > columns {
		run.Damaged("%s %d has more attributes than its class", el.Kind(), el.Handle())
	}
}

func (g *Graph) checkTypes(ctx context.Context) error {
	census := map[graph.ClassID]int{}
	for kind := range graph.GraphElement {
		for el := range g.recorded(g.schema.Root(kind)) {
			census[g.ClassID(el)]++
		}
	}
	for id, count := range g.types.Counts {
		if want := census[graph.ClassID(id)]; int(count) != want {
			run.Damaged("class %d has %d members, but its count is %d", id, want, count)
		}
	}
	for _, class := range g.schema.Classes() {
		listed := 0
		g.types.Each([]graph.ClassID{class.ID}, 0, g.next[class.Kind]|0xffff+1, func(handle uint32) bool {
			if listed++; g.ClassID(class.Kind.Element(handle)) != class.ID {
				run.Damaged("%s %d is listed under %s, which is not its class", class.Kind, handle, class.Name)
			}
			return ctx.Err() == nil
		})
		if ctx.Err() == nil && (listed != census[class.ID] || listed != g.types.Count(class.ID)) {
			run.Damaged("%s has %d members, but %d are listed", class.Name, census[class.ID], listed)
		}
	}
	return ctx.Err()
}

// checkIncidences finds every entry in its edge's record. As ranks ascend strictly, none is there
// twice, so equal totals show that none is missing.
func (g *Graph) checkIncidences(ctx context.Context) error {
	unlisted := 0
	for range g.recorded(g.schema.Root(graph.EdgeElement)) {
		unlisted += 2
	}
	for v := range graph.Vertex(g.next[graph.VertexElement]) {
		if v%pollInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		var degrees [2]int
		lastRank := int64(-1)
		for found := range g.Incidences(v, graph.Both) {
			edge, d := g.edge(found.Edge), index.DirectionOf(found.Edge)
			want := graph.Incidence{Edge: found.Edge, That: edge.Ends[1-d], Class: edge.Class, Rank: edge.Ranks[d]}
			if found != want || edge.Class == 0 || edge.Ends[d] != v || int64(found.Rank) <= lastRank {
				run.Damaged("the entry of edge %d at vertex %d disagrees with the edge", found.Edge, v)
			}
			lastRank = int64(found.Rank)
			degrees[d]++
			unlisted--
		}
		if degrees != [2]int{g.Degree(v, graph.Out), g.Degree(v, graph.In)} || lastRank >= int64(g.incidences.NextRank(v)) {
			run.Damaged("vertex %d has a wrong degree or next rank", v)
		}
	}
	if unlisted != 0 {
		run.Damaged("%d incidences are not listed at their vertices", unlisted)
	}
	return nil
}

func (g *Graph) checkIdentities(ctx context.Context) error {
	identityLists := g.identityLists()
	for list, want := range identityLists() {
		kind := graph.ElementKind(list % 2)
		isDeleted := func(entry index.Entry) bool { return !g.Exists(kind.Element(entry.Handle)) }
		if !slices.Equal(slices.DeleteFunc(g.listed(uint32(list)), isDeleted), want) {
			run.Damaged("list %d disagrees with the records", list)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (g *Graph) checkAttributeIndexes(ctx context.Context) error {
	for _, x := range g.indexes {
		want, err := x.entries(ctx)
		if err != nil {
			return err
		}
		if !slices.Equal(g.listed(x.list), want) {
			return fmt.Errorf("%w: the index on %s.%s disagrees with the records", storage.ErrDamaged, x.Class.Name, x.Attribute)
		}
	}
	return nil
}

func (g *Graph) listed(list uint32) (entries []index.Entry) {
	g.sorted.Each(list, "", func(entry index.Entry) bool {
		entries = append(entries, entry)
		return true
	})
	return entries
}
