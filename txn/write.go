package txn

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/index"
	"github.com/tgdb/tgdb/txn/internal/record"
)

// Every write checks first and changes afterwards, so one that returns an error has changed nothing.

// Version returns a number that rises with every change that a query could see.
func (g *Graph) Version() uint64 { return g.version }

// CreateVertex adds a vertex after all others. Its attributes have their defaults.
func (g *Graph) CreateVertex(class *graph.Class) (graph.Vertex, error) {
	if err := g.edit(); err != nil {
		return 0, err
	}
	class, err := g.instantiable(class, graph.VertexElement)
	if err != nil {
		return 0, err
	}
	v := g.appendVertex(class.ID)
	g.added(v.Element(), class.ID)
	return v, nil
}

// CreateEdge adds an edge after all others, which also goes last at both its ends.
func (g *Graph) CreateEdge(class *graph.Class, alpha, omega graph.Vertex) (graph.Edge, error) {
	if err := g.edit(); err != nil {
		return 0, err
	}
	class, err := g.instantiable(class, graph.EdgeElement)
	if err != nil {
		return 0, err
	}
	if err := cmp.Or(g.checkLink(class, graph.Out, alpha), g.checkLink(class, graph.In, omega)); err != nil {
		return 0, err
	}
	e, edge := g.appendEdge(class.ID, alpha, omega)
	g.link(e, edge)
	g.link(-e, edge)
	g.added(e.Element(), class.ID)
	return e, nil
}

// Set changes an attribute, after converting the value as Attribute.Convert does. Only the
// attribute's name counts, so it may be that of a superclass.
func (g *Graph) Set(el graph.Element, a *graph.Attribute, value graph.Value) error {
	if err := g.edit(); err != nil {
		return err
	}
	class, a, value, err := g.fit(el, a, value)
	if err != nil {
		return err
	}
	old := g.Get(el, a)
	if identical(old, value) {
		return nil
	}
	g.store(el, a, value)
	for _, x := range g.indexes {
		if x.Attribute == a.Name && class.IsA(x.Class) {
			x.remove(el, old)
			x.add(el, value)
		}
	}
	g.note(Updated, class.ID, el)
	return nil
}

// identical is like Value.Equal, but the order within sets and maps counts, as a query can see it.
func identical(a, b graph.Value) bool {
	if a.Kind() != b.Kind() || len(a.Items()) == 0 {
		return a.Equal(b)
	}
	return slices.EqualFunc(a.Items(), b.Items(), identical)
}

// Relink moves the end This(e) of an edge to v, where it goes last. If it is at v, it stays in place.
func (g *Graph) Relink(e graph.Edge, v graph.Vertex) error {
	if err := g.edit(); err != nil {
		return err
	}
	class := g.Class(e.Element())
	if class == nil {
		return g.missing(e.Element())
	}
	if err := g.checkLink(class, index.DirectionOf(e), v); err != nil || g.This(e) == v {
		return err
	}
	g.relink(e, v)
	return nil
}

// MoveIncidences moves every edge end at one vertex to another, in incidence order.
func (g *Graph) MoveIncidences(from, to graph.Vertex) error {
	if err := g.edit(); err != nil {
		return err
	}
	for _, v := range [...]graph.Vertex{from, to} {
		if !g.Exists(v.Element()) {
			return g.missing(v.Element())
		}
	}
	if from == to {
		return nil
	}
	moving := make([]graph.Edge, 0, 16)
	for incidence := range g.Incidences(from, graph.Both) {
		if err := g.checkLink(g.schema.ClassByID(incidence.Class), index.DirectionOf(incidence.Edge), to); err != nil {
			return err
		}
		moving = append(moving, incidence.Edge)
	}
	for _, e := range moving {
		g.relink(e, to)
	}
	return nil
}

func (g *Graph) relink(e graph.Edge, v graph.Vertex) {
	edge, far := g.editEdge(e), index.DirectionOf(-e)
	g.unlink(e, edge)
	edge.Ends[index.DirectionOf(e)] = v
	g.link(e, edge)
	g.incidences.Retarget(edge.Ends[far], far, edge.Ranks[far], v)
	g.noteList(edge.Ends[far], far, edge.Class)
	g.note(Updated, edge.Class, e.Element())
}

// DeleteEdge removes an edge, if it exists.
func (g *Graph) DeleteEdge(e graph.Edge) error {
	if err := g.edit(); err != nil || g.EdgeClass(e) == 0 {
		return err
	}
	edge := g.editEdge(e)
	g.unlink(e, edge)
	g.unlink(-e, edge)
	g.eraseEdge(e, edge)
	return nil
}

// DeleteVertex removes a vertex, if it exists, with its edges and its composite parts.
func (g *Graph) DeleteVertex(v graph.Vertex) error {
	if err := g.edit(); err != nil {
		return err
	}
	for doomed := append(make([]graph.Vertex, 0, 8), v); len(doomed) > 0; {
		v, doomed = doomed[len(doomed)-1], doomed[:len(doomed)-1]
		if class := g.VertexClass(v); class != 0 {
			doomed = g.isolate(v, doomed)
			g.removed(v.Element(), class)
			g.vertices.Edit(uint32(v) / perRun)[v%perRun] = 0
		}
	}
	return nil
}

// isolate deletes v's edges, and appends the vertices that were its parts.
func (g *Graph) isolate(v graph.Vertex, parts []graph.Vertex) []graph.Vertex {
	if g.Degree(v, graph.Both) == 0 {
		return parts
	}
	for _, d := range [...]graph.Direction{graph.Out, graph.In} {
		for i, more := 0, true; more; i++ {
			var batch []graph.Incidence
			batch, more = g.incidences.Batch(v, d, i)
			for _, incidence := range batch {
				g.noteList(v, d, incidence.Class)
				edge := g.editEdge(incidence.Edge)
				if incidence.That != v {
					g.unlink(-incidence.Edge, edge)
				} else if d == graph.In {
					continue // a loop, which the first pass has erased
				}
				g.eraseEdge(incidence.Edge, edge)
				if endOf(g.schema.ClassByID(incidence.Class), 1-d).Aggregation == graph.Composite {
					parts = append(parts, incidence.That)
				}
			}
		}
	}
	g.incidences.Clear(v)
	return parts
}

func (g *Graph) eraseEdge(e graph.Edge, edge *record.Edge) {
	g.removed(e.Element(), edge.Class)
	*edge = record.Edge{}
}

// link enters the incidence e at its vertex.
func (g *Graph) link(e graph.Edge, edge *record.Edge) {
	d := index.DirectionOf(e)
	edge.Ranks[d] = g.incidences.Append(edge.Ends[d], graph.Incidence{Edge: e, That: edge.Ends[1-d], Class: edge.Class})
	g.noteList(edge.Ends[d], d, edge.Class)
}

func (g *Graph) unlink(e graph.Edge, edge *record.Edge) {
	d := index.DirectionOf(e)
	g.incidences.Remove(edge.Ends[d], d, edge.Ranks[d])
	g.noteList(edge.Ends[d], d, edge.Class)
}

// checkLink is checkEnd for a graph that has its incidence index.
func (g *Graph) checkLink(class *graph.Class, d graph.Direction, v graph.Vertex) error {
	// The upper half of the ranks is headroom for one MoveIncidences.
	if g.incidences.NextRank(v) > math.MaxInt32 {
		return fmt.Errorf("vertex %d has used up its incidence ranks; a repair renumbers them", g.ID(v.Element()))
	}
	return g.checkEnd(class, d, v)
}

func (g *Graph) added(el graph.Element, class graph.ClassID) {
	g.types.Add(class, el.Handle())
	for _, x := range g.indexes {
		x.add(el, x.valueOf(el, class))
	}
	g.note(Added, class, el)
}

func (g *Graph) removed(el graph.Element, class graph.ClassID) {
	g.types.Remove(class, el.Handle())
	for _, x := range g.indexes {
		x.remove(el, x.valueOf(el, class))
	}
	kind := el.Kind()
	if len(g.schema.ClassByID(class).Attributes) > 0 {
		clearRow(&g.rows[kind], el.Handle())
	}
	if g.header.Identities[kind].Labels {
		clearRow(&g.labels[kind], el.Handle())
	}
	if g.header.Identities[kind].Notes {
		clearRow(&g.notes[kind], el.Handle())
	}
	g.note(Removed, class, el)
}

func clearRow(table *rowTable, handle uint32) {
	if table.Get(handle/perRun).Width(handle%perRun) > 0 {
		table.Edit(handle / perRun).Clear(handle % perRun)
	}
}
