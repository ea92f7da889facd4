package tg

import (
	"cmp"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// idTable maps ids to numbers other than 0. Ids are mostly dense, but a file
// may use any.
type idTable struct {
	dense  []int32
	sparse map[int32]int32
}

func newIDTable(denseUpTo int64) idTable {
	return idTable{make([]int32, denseUpTo+1), map[int32]int32{}}
}

func (t *idTable) get(id int32) int32 {
	if int(id) < len(t.dense) {
		return t.dense[id]
	}
	return t.sparse[id]
}

func (t *idTable) set(id, n int32) {
	if int(id) < len(t.dense) {
		t.dense[id] = n
	} else {
		t.sparse[id] = n
	}
}

// links gathers the edges' ends, which a file gives in its vertices' lists of incidences.
type links struct {
	slots      idTable // an edge id's index in all, plus 1
	all        []link
	incidences []int32 // the slots that each vertex lists, negative at an edge's omega
	vertices   []listing
}

type link struct {
	id           int32
	alpha, omega graph.Vertex
	edge         graph.Edge // 0 until the edge's own line is read
}

// listing is a vertex's share of the incidences.
type listing struct {
	at     int64 // in the file
	length int
}

func (l *links) startVertex(at int64) { l.vertices = append(l.vertices, listing{at: at}) }

// add notes a signed edge id at the latest vertex, and reports whether it was new.
func (l *links) add(v graph.Vertex, signed int32) bool {
	id := max(signed, -signed)
	slot := l.slots.get(id)
	if slot == 0 {
		l.all = append(l.all, link{id: id})
		slot = int32(len(l.all))
		l.slots.set(id, slot)
	}
	end := &l.all[slot-1].alpha
	if signed < 0 {
		end, slot = &l.all[slot-1].omega, -slot
	}
	if *end != 0 {
		return false
	}
	*end = v
	l.incidences = append(l.incidences, slot)
	l.vertices[len(l.vertices)-1].length++
	return true
}

func (l *links) find(id int32) *link {
	if slot := l.slots.get(id); slot != 0 {
		return &l.all[slot-1]
	}
	return nil
}

// order gives each vertex the incidence order of its list. If a list has an
// edge that was never declared, it returns its id and the vertex's place.
func (l *links) order(b *txn.Builder) (undeclared int32, at int64) {
	rest := l.incidences
	var edges []graph.Edge
	for _, v := range l.vertices {
		edges = edges[:0]
		for _, slot := range rest[:v.length] {
			link := &l.all[max(slot, -slot)-1]
			switch {
			case link.edge == 0:
				return link.id, v.at
			case slot < 0:
				edges = append(edges, -link.edge)
			default:
				edges = append(edges, link.edge)
			}
		}
		rest = rest[v.length:]
		if !slices.IsSortedFunc(edges, inEdgeOrder) {
			for rank, e := range edges {
				b.SetRank(e, uint32(rank))
			}
		}
	}
	return 0, 0
}

// inEdgeOrder is the order that incidences have without ranks.
func inEdgeOrder(a, b graph.Edge) int {
	return cmp.Or(cmp.Compare(a.Normal(), b.Normal()), cmp.Compare(b, a))
}
