package gxl

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/internal/load"
)

// schemaGraph is the graph that describes a file's classes in the terms of the GXL metaschema.
type schemaGraph struct {
	file  *load.File
	nodes []*node
	byID  map[string]*node
}

// described is a node or an edge of a schema graph.
type described struct {
	class string // in the metaschema, such as NodeClass or isA
	attrs []attr
	at    int64
}

type node struct {
	described
	id   string
	file *load.File
	arcs []*arc // those that start here
}

type arc struct {
	described
	from, to string
	order    int
	target   *node
}

func readSchemaGraph(file *load.File, onlyAtStart bool) (*schemaGraph, error) {
	s := &schemaGraph{file: file, byID: map[string]*node{}}
	var arcs []*arc
	err := walk(file, func(e *element) error {
		d := described{string(e.class), slices.Clone(e.attrs), e.at}
		switch {
		case !e.inSchema && onlyAtStart:
			return errEnough
		case !e.inSchema:
		case e.kind == graph.EdgeElement:
			order, _ := strconv.Atoi(string(e.fromOrder))
			arcs = append(arcs, &arc{described: d, from: string(e.from), to: string(e.to), order: order})
		case e.kind == graph.VertexElement:
			n := &node{described: d, id: string(e.id), file: file}
			if s.byID[n.id] != nil {
				return file.Errorf(e.at, "two nodes have the id %q", n.id)
			}
			s.nodes, s.byID[n.id] = append(s.nodes, n), n
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(arcs, func(a, b *arc) int { return cmp.Compare(a.order, b.order) })
	for _, a := range arcs {
		for _, id := range []string{a.from, a.to} {
			if s.byID[id] == nil {
				return nil, file.Errorf(a.at, "the edge refers to the node %q, which the schema graph does not have", id)
			}
		}
		a.target = s.byID[a.to]
		s.byID[a.from].arcs = append(s.byID[a.from].arcs, a)
	}
	return s, nil
}

// attr returns an attribute's value, or undefined.
func (d *described) attr(name string) graph.Value {
	if i := slices.IndexFunc(d.attrs, func(a attr) bool { return a.name == name }); i >= 0 {
		return d.attrs[i].value
	}
	return graph.Value{}
}

func (d *described) flag(name string) bool { return d.attr(name).Equal(graph.Boolean(true)) }

func (d *described) texts(name string) []string {
	var texts []string
	for _, item := range d.attr(name).Items() {
		texts = append(texts, item.Text())
	}
	return texts
}

func (n *node) name() string { return cmp.Or(n.attr("name").Text(), n.id) }

// follow returns the node's arcs of a class.
func (n *node) follow(class string) []*arc {
	var found []*arc
	for _, a := range n.arcs {
		if a.class == class {
			found = append(found, a)
		}
	}
	return found
}

func (n *node) errorf(format string, args ...any) error { return n.file.Errorf(n.at, format, args...) }

// schemaGraphs are those of all files.
type schemaGraphs []*schemaGraph

// className returns the name of the class with an id, as the file itself or
// else another one has it. An id that no schema graph has is taken for the name.
func (all schemaGraphs) className(file *load.File, id string) string {
	name := id
	for _, s := range slices.Backward(all) {
		if n := s.byID[id]; n != nil && s.file == file {
			return n.name()
		} else if n != nil {
			name = n.name()
		}
	}
	return name
}
