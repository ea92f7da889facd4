package gxl

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/txn"
)

// instances adds the instance graphs of one file to the graph.
type instances struct {
	file     *load.File
	builder  *txn.Builder
	schema   *graph.Schema
	own      schemaGraphs
	classes  [2]map[string]*graph.Class // of nodes and of edges, by the fragment that names them
	vertices map[string]graph.Vertex
	forward  []forwardEdge
}

// forwardEdge is an edge that came before one of its nodes.
type forwardEdge struct {
	edge     graph.Edge
	from, to string
	at       int64
}

func readInstances(file *load.File, builder *txn.Builder, schema *graph.Schema, own schemaGraphs) error {
	r := &instances{
		file: file, builder: builder, schema: schema, own: own,
		classes: [2]map[string]*graph.Class{{}, {}}, vertices: map[string]graph.Vertex{},
	}
	if err := walk(file, r.add); err != nil {
		return err
	}
	for _, e := range r.forward {
		for _, id := range []string{e.from, e.to} {
			if r.vertices[id] == 0 {
				return file.Errorf(e.at, "the edge refers to the node %q, which the file does not have", id)
			}
		}
		if err := builder.SetEnds(e.edge, r.vertices[e.from], r.vertices[e.to]); err != nil {
			return r.place(e.at, err)
		}
	}
	return nil
}

func (r *instances) place(at int64, err error) error {
	if err == nil {
		return nil
	}
	return r.file.Errorf(at, "%w", err)
}

func (r *instances) add(e *element) error {
	if e.inSchema {
		return nil
	}
	if e.kind == graph.GraphElement {
		return r.setAttributes(graph.Self, r.schema.Root(graph.GraphElement), e)
	}
	class, err := r.class(e)
	if err != nil {
		return err
	}
	id := string(e.id)
	var added graph.Element
	if e.kind == graph.VertexElement {
		added, err = r.addNode(class, id)
	} else {
		added, err = r.addEdge(class, e)
	}
	if err == nil && id != "" {
		err = r.builder.SetLabel(added, id)
	}
	if err != nil {
		return r.place(e.at, err)
	}
	return r.setAttributes(added, class, e)
}

func (r *instances) class(e *element) (*graph.Class, error) {
	if class := r.classes[e.kind][string(e.class)]; class != nil {
		return class, nil
	}
	class, err := r.file.Class(e.classAt, r.schema, e.kind, r.own.className(r.file, writtenClass(e)))
	if len(e.class) == 0 && (err != nil || class.Abstract) {
		return nil, r.file.Errorf(e.at, "this element has no <type>")
	}
	r.classes[e.kind][string(e.class)] = class
	return class, err
}

// writtenClass returns the id of an element's class, or the usual name for one without a type.
func writtenClass(e *element) string {
	if len(e.class) > 0 {
		return string(e.class)
	}
	return [...]string{"Node", "Edge", "Graph"}[e.kind]
}

func (r *instances) addNode(class *graph.Class, id string) (graph.Element, error) {
	if id == "" {
		return 0, errors.New("the node has no id")
	}
	v, err := r.builder.AddVertex(class)
	known := len(r.vertices)
	if r.vertices[id] = v; len(r.vertices) == known {
		return 0, fmt.Errorf("two nodes have the id %q", id)
	}
	return v.Element(), err
}

func (r *instances) addEdge(class *graph.Class, e *element) (graph.Element, error) {
	if len(e.from) == 0 || len(e.to) == 0 {
		return 0, errors.New("the edge needs both from and to")
	}
	alpha, omega := r.vertices[string(e.from)], r.vertices[string(e.to)]
	edge, err := r.builder.AddEdge(class, alpha, omega)
	if err != nil {
		return 0, err
	}
	if alpha == 0 || omega == 0 {
		r.forward = append(r.forward, forwardEdge{edge, string(e.from), string(e.to), e.at})
	}
	return edge.Element(), cmp.Or(r.rank(edge, e.fromOrder), r.rank(-edge, e.toOrder))
}

// rank applies a fromorder or a toorder.
func (r *instances) rank(incidence graph.Edge, order []byte) error {
	if len(order) == 0 {
		return nil
	}
	rank, err := strconv.ParseUint(string(order), 10, 31)
	if err != nil {
		return fmt.Errorf("%q is no position in a list of incidences", order)
	}
	r.builder.SetRank(incidence, uint32(rank))
	return nil
}

func (r *instances) setAttributes(el graph.Element, class *graph.Class, e *element) error {
	for _, written := range e.attrs {
		a, err := r.file.Attribute(written.at, class, written.name)
		if err != nil {
			return err
		}
		if err := r.builder.Set(el, a, shape(written.value, a.Domain)); err != nil {
			return r.place(written.at, err)
		}
	}
	return nil
}
