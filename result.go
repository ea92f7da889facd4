package tgdb

import (
	"context"
	"fmt"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/txn"
)

// A Vertex is a copy of a vertex. As a parameter, only its ID counts.
type Vertex struct {
	ID         int64          `json:"vertex"`
	Type       string         `json:"type"`
	Attributes map[string]any `json:"attributes"`
}

// An Edge is a copy of an edge, without an orientation. As a parameter, only
// its ID counts.
type Edge struct {
	ID         int64          `json:"edge"`
	Type       string         `json:"type"`
	From       int64          `json:"from"`
	To         int64          `json:"to"`
	Attributes map[string]any `json:"attributes"`
}

// A Path holds the ids of a path's vertices, and of the edges between them.
type Path struct {
	Vertices []int64 `json:"vertices"`
	Edges    []int64 `json:"edges"`
}

// An Entry is one key of a map, with its value.
type Entry struct {
	Key   any `json:"key"`
	Value any `json:"value"`
}

// A copier turns values into plain Go ones. A value may hold another many
// times over, so its copy can be far larger than the query that made it.
type copier struct {
	ctx         context.Context
	used, limit int64
	err         error
}

func copyResult(ctx context.Context, v graph.Value, limit int64) (any, error) {
	c := copier{ctx: ctx, limit: limit}
	result := c.value(v)
	return result, c.err
}

func (c *copier) charge(bytes int) bool {
	const checkEvery = 1 << 20
	before := c.used
	c.used += int64(bytes)
	switch {
	case c.err != nil:
	case c.used > c.limit:
		c.err = fmt.Errorf("%w: a copy of the result needs more than the memory limit of %d bytes", greql.ErrLimit, c.limit)
	case before/checkEvery != c.used/checkEvery:
		c.err = c.ctx.Err()
	}
	return c.err == nil
}

func (c *copier) value(v graph.Value) any {
	const slotSize = 24
	if !c.charge(slotSize * (1 + len(v.Items()))) {
		return nil
	}
	switch v.Kind() {
	case graph.KindUndefined:
		return nil
	case graph.KindBoolean:
		return v.Bool()
	case graph.KindInteger, graph.KindLong:
		return v.Int()
	case graph.KindDouble:
		return v.Float()
	case graph.KindString, graph.KindType:
		return v.String()
	case graph.KindVertex, graph.KindEdge, graph.KindGraph:
		return c.element(txn.Of(v), v.Element())
	case graph.KindObject:
		return c.value(v.Object().Plain())
	case graph.KindPath:
		return copyPath(v)
	case graph.KindMap:
		entries := make([]Entry, 0, v.Len())
		for key, value := range v.Entries() {
			entries = append(entries, Entry{c.value(key), c.value(value)})
		}
		return entries
	case graph.KindRecord:
		record := c.newMap(v.Len())
		for i, component := range v.Items() {
			record[v.Names().At(i)] = c.value(component)
		}
		return record
	}
	items := make([]any, v.Len())
	for i, item := range v.Items() {
		if v.Kind() == graph.KindTable && v.Names().Len() == 1 {
			item = graph.Tuple(item)
		}
		items[i] = c.value(item)
	}
	return items
}

func (c *copier) newMap(entries int) map[string]any {
	const mapSize = 336
	c.charge(mapSize)
	return make(map[string]any, entries)
}

func (c *copier) element(g *txn.Graph, el graph.Element) any {
	class := g.Class(el)
	if class == nil {
		return nil
	}
	attributes := c.newMap(len(class.Attributes))
	for _, a := range class.Attributes {
		attributes[a.Name] = c.value(g.Get(el, a))
	}
	switch el.Kind() {
	case graph.VertexElement:
		return Vertex{ID: g.ID(el), Type: class.Name, Attributes: attributes}
	case graph.EdgeElement:
		alpha, omega := g.Ends(el.Edge())
		return Edge{ID: g.ID(el), Type: class.Name, From: g.ID(alpha.Element()), To: g.ID(omega.Element()), Attributes: attributes}
	}
	return attributes
}

func copyPath(v graph.Value) Path {
	path := Path{Edges: []int64{}}
	for _, item := range v.Items() {
		id := txn.Of(item).ID(item.Element())
		if item.Kind() == graph.KindVertex {
			path.Vertices = append(path.Vertices, id)
		} else {
			path.Edges = append(path.Edges, id)
		}
	}
	return path
}
