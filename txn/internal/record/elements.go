// Package record defines the stored forms of a graph: its catalog entry, header, schema, elements and
// attribute values. docs/format.md describes them byte by byte.
package record

import (
	"unsafe"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage/run"
)

// PerRun is the number of consecutive handles that share a record.
const PerRun = 512

// Numbers holds a number for each handle of a run, such as each vertex's class. 0 means none.
type Numbers [PerRun]uint32

// Size implements run.Run.
func (r *Numbers) Size() int { return int(unsafe.Sizeof(*r)) }

// Encode implements run.Run.
func (r *Numbers) Encode(e *run.Encoder, _ uint32) bool {
	var last uint32
	for _, n := range r {
		e.PackDelta(n, last)
		last = n
	}
	e.EndPack()
	return *r != Numbers{}
}

// Decode implements run.Run.
func (r *Numbers) Decode(d *run.Decoder, _ uint32) {
	p := d.Packed()
	var last uint32
	for i := range r {
		last = p.Delta(last)
		r[i] = last
	}
	p.End()
}

// Edge is an edge without its attributes. The zero Edge does not exist.
type Edge struct {
	Class graph.ClassID
	Ends  [2]graph.Vertex // by direction: alpha, then omega
	Ranks [2]uint32       // of its incidences at those ends
}

// Edges holds the edges of a run.
type Edges [PerRun]Edge

// Size implements run.Run.
func (r *Edges) Size() int { return int(unsafe.Sizeof(*r)) }

// Encode implements run.Run.
func (r *Edges) Encode(e *run.Encoder, _ uint32) bool {
	var last [2]graph.Vertex
	used := false
	for i := range r {
		edge := &r[i]
		if e.Pack(uint64(edge.Class)); edge.Class == 0 {
			continue
		}
		for side, end := range edge.Ends {
			e.PackDelta(uint32(end), uint32(last[side]))
			e.Pack(uint64(edge.Ranks[side]))
		}
		last, used = edge.Ends, true
	}
	e.EndPack()
	return used
}

// Decode implements run.Run.
func (r *Edges) Decode(d *run.Decoder, _ uint32) {
	p := d.Packed()
	var last [2]graph.Vertex
	for i := range r {
		edge := &r[i]
		if edge.Class = graph.ClassID(p.Uint32()); edge.Class == 0 {
			continue
		}
		for side := range edge.Ends {
			edge.Ends[side] = graph.Vertex(p.Delta(uint32(last[side])))
			edge.Ranks[side] = p.Uint32()
		}
		last = edge.Ends
	}
	p.End()
}
