package txn

import (
	"errors"
	"fmt"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn/internal/record"
)

// This file checks and writes elements' own records. A Graph adds the upkeep of the indexes; a Builder
// leaves that to its end.

// instantiable returns the graph's own class of that name, if it can have a new instance.
func (g *Graph) instantiable(given *graph.Class, kind graph.ElementKind) (*graph.Class, error) {
	class, err := g.own(given)
	switch {
	case err != nil:
		return nil, err
	case class.Kind != kind:
		return nil, fmt.Errorf("%s is no %s class", class.Name, kind)
	case class.Abstract:
		return nil, fmt.Errorf("the class %s is abstract", class.Name)
	case g.next[kind] > record.MaxHandle:
		return nil, fmt.Errorf("the graph has reached the limit of %d %s ids", record.MaxHandle, kind)
	}
	return class, nil
}

// own maps a class of another version of the schema to the present one.
func (g *Graph) own(class *graph.Class) (*graph.Class, error) {
	switch {
	case class == nil:
		return nil, errors.New("no class was given")
	case class.Schema() == g.schema:
		return class, nil
	}
	if own := g.schema.Class(class.Name); own != nil {
		return own, nil
	}
	return nil, fmt.Errorf("the schema has no class %s", class.Name)
}

func (g *Graph) missing(el graph.Element) error {
	return fmt.Errorf("the %s %d does not exist", el.Kind(), g.ID(el))
}

func endOf(class *graph.Class, d graph.Direction) *graph.End {
	if d == graph.Out {
		return &class.From
	}
	return &class.To
}

// checkEnd tests that an edge of a class may leave or enter v.
func (g *Graph) checkEnd(class *graph.Class, d graph.Direction, v graph.Vertex) error {
	wanted := endOf(class, d).Class
	if wanted.Family().Has(g.VertexClass(v)) {
		return nil
	}
	found := g.Class(v.Element())
	if found == nil {
		return g.missing(v.Element())
	}
	return fmt.Errorf("an edge of class %s must %s at a vertex of class %s, not %s",
		class.Name, [...]string{"start", "end"}[d], wanted.Name, found.Name)
}

// fit returns an element's class, its own form of an attribute, and the value converted for that.
func (g *Graph) fit(el graph.Element, given *graph.Attribute, value graph.Value) (*graph.Class, *graph.Attribute, graph.Value, error) {
	class := g.Class(el)
	switch {
	case class == nil:
		return nil, nil, value, g.missing(el)
	case given == nil:
		return nil, nil, value, errors.New("no attribute was given")
	}
	a := class.Attribute(given.Name)
	if a == nil {
		return nil, nil, value, fmt.Errorf("the class %s has no attribute %s", class.Name, given.Name)
	}
	value, err := a.Convert(value)
	return class, a, value, err
}

func (g *Graph) store(el graph.Element, a *graph.Attribute, value graph.Value) {
	g.rows[el.Kind()].Edit(el.Handle()/perRun).Set(el.Handle()%perRun, a.Column, value)
}

func (g *Graph) appendVertex(class graph.ClassID) graph.Vertex {
	handle := g.next[graph.VertexElement]
	g.vertices.Edit(handle / perRun)[handle%perRun] = uint32(class)
	g.next[graph.VertexElement]++
	return graph.Vertex(handle)
}

func (g *Graph) appendEdge(class graph.ClassID, alpha, omega graph.Vertex) (graph.Edge, *record.Edge) {
	e := graph.Edge(g.next[graph.EdgeElement])
	edge := g.editEdge(e)
	*edge = record.Edge{Class: class, Ends: [2]graph.Vertex{alpha, omega}}
	g.next[graph.EdgeElement]++
	return e, edge
}

func (g *Graph) editEdge(e graph.Edge) *record.Edge {
	handle := uint32(e.Normal())
	return &g.edges.Edit(handle / perRun)[handle%perRun]
}
