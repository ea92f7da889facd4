// Package index holds what a graph keeps beside its records to find things: the incidences of each
// vertex, the members of each class, and elements by attribute value. All of it lives in runs, is
// changed in the transaction that changes the records, and can be rebuilt from them.
package index

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage/run"
)

const (
	verticesPerRun = 128
	maxShortList   = 64  // a longer list moves from its vertex's run into chunks
	maxChunk       = 256 // incidences in one chunk
)

// Incidences keeps two lists for each vertex, of its outgoing and its incoming edges. Each entry has
// a rank, and merging both lists by rank gives the incidence order. An edge's record holds its two
// ranks, so finding an entry is a binary search, and no operation costs a hub's whole degree.
type Incidences struct {
	runs   run.Table[incidenceRun, *incidenceRun]
	chunks run.Table[incidenceChunk, *incidenceChunk]

	scratch []graph.Incidence // for repacking an arena

	// Chunks is the number of chunk numbers handed out. The owner stores it.
	Chunks uint32
}

// Open attaches the index to its two tables. The graph's vertices are below end.
func (x *Incidences) Open(space *run.Space, runTable, chunkTable uint8, end graph.Vertex) {
	x.runs.Open(space, runTable, uint32(end)/verticesPerRun+1)
	x.chunks.Open(space, chunkTable, x.Chunks)
}

// DirectionOf returns the list that holds an oriented edge.
func DirectionOf(e graph.Edge) graph.Direction { return graph.Direction(uint32(e) >> 31) }

// Degree returns the length of one of v's lists, or of both.
func (x *Incidences) Degree(v graph.Vertex, d graph.Direction) int {
	lists := &x.runs.Get(uint32(v) / verticesPerRun).vertices[v%verticesPerRun].lists
	if d == graph.Both {
		return int(lists[graph.Out].length) + int(lists[graph.In].length)
	}
	return int(lists[d].length)
}

// Batch returns the i-th stretch of v's Out or In list, and whether another follows. Only an empty
// list has an empty batch.
func (x *Incidences) Batch(v graph.Vertex, d graph.Direction, i int) (batch []graph.Incidence, more bool) {
	r := x.runs.Get(uint32(v) / verticesPerRun)
	l := &r.vertices[v%verticesPerRun].lists[d]
	switch atomic.LoadUint32(&l.room) {
	case longList:
		refs := r.long[l.start]
		return x.chunks.Get(refs[i].number).items, i+1 < len(refs)
	case packedList:
		r.unpack(v, d)
	}
	return r.short(l), false
}

// edit returns v's run for changing. It unpacks first, so that damage leaves no changed run half packed.
func (x *Incidences) edit(v graph.Vertex) *incidenceRun {
	number := uint32(v) / verticesPerRun
	if r := x.runs.Get(number); r.packed != nil {
		r.unpackAll(number)
	}
	return x.runs.Edit(number)
}

// Each visits v's incidences in order until visit returns false.
func (x *Incidences) Each(v graph.Vertex, d graph.Direction, visit func(graph.Incidence) bool) {
	var lists [2]struct {
		rest []graph.Incidence
		more bool
		next int
	}
	lists[graph.Out].more, lists[graph.In].more = d != graph.In, d != graph.Out
	for {
		for side := range lists {
			if l := &lists[side]; len(l.rest) == 0 && l.more {
				l.rest, l.more = x.Batch(v, graph.Direction(side), l.next)
				l.next++
			}
		}
		first, other := &lists[graph.Out], &lists[graph.In]
		if len(first.rest) == 0 || len(other.rest) > 0 && other.rest[0].Rank < first.rest[0].Rank {
			first, other = other, first
		}
		if len(first.rest) == 0 {
			return
		}
		limit := uint32(math.MaxUint32)
		if len(other.rest) > 0 {
			limit = other.rest[0].Rank
		}
		for ; len(first.rest) > 0 && first.rest[0].Rank <= limit; first.rest = first.rest[1:] {
			if !visit(first.rest[0]) {
				return
			}
		}
	}
}

// NextRank returns the rank that Append would give.
func (x *Incidences) NextRank(v graph.Vertex) uint32 {
	return x.runs.Get(uint32(v) / verticesPerRun).vertices[v%verticesPerRun].nextRank
}

// Append adds an incidence after all others of v, and returns the rank that it gave it.
func (x *Incidences) Append(v graph.Vertex, item graph.Incidence) uint32 {
	r := x.edit(v)
	vertex := &r.vertices[v%verticesPerRun]
	item.Rank = vertex.nextRank
	vertex.nextRank++

	l := &vertex.lists[DirectionOf(item.Edge)]
	if !l.isLong() && l.length == maxShortList {
		x.makeLong(r, l)
	}
	if l.isLong() {
		x.appendLong(&r.long[l.start], item)
	} else {
		if l.length == l.room {
			r.reserve(l, min(max(2*l.room, 2), maxShortList), &x.scratch)
		}
		r.arena[l.start+l.length] = item
	}
	l.length++
	return item.Rank
}

// Fill gives a vertex that has no incidences these, ranked from 0.
func (x *Incidences) Fill(v graph.Vertex, items []graph.Incidence) {
	var lengths [2]uint32
	for _, item := range items {
		lengths[DirectionOf(item.Edge)]++
	}
	r := x.edit(v)
	for side, length := range lengths {
		r.reserve(&r.vertices[v%verticesPerRun].lists[side], min(length, maxShortList), &x.scratch)
	}
	for _, item := range items {
		x.Append(v, item)
	}
}

func (x *Incidences) makeLong(r *incidenceRun, l *list) {
	var refs []chunkRef
	for _, item := range r.short(l) {
		x.appendLong(&refs, item)
	}
	l.start, l.room = uint32(len(r.long)), longList
	r.long = append(r.long, refs)
}

func (x *Incidences) appendLong(refs *[]chunkRef, item graph.Incidence) {
	if len(*refs) == 0 || len(x.chunks.Get((*refs)[len(*refs)-1].number).items) == maxChunk {
		*refs = append(*refs, chunkRef{firstRank: item.Rank, number: x.Chunks})
		x.Chunks++
	}
	chunk := x.chunks.Edit((*refs)[len(*refs)-1].number)
	chunk.items = append(chunk.items, item)
}

// Retarget changes the far vertex of the incidence of v that has this direction and rank.
func (x *Incidences) Retarget(v graph.Vertex, d graph.Direction, rank uint32, that graph.Vertex) {
	r := x.runs.Get(uint32(v) / verticesPerRun)
	var items []graph.Incidence
	if l := &r.vertices[v%verticesPerRun].lists[d]; l.isLong() {
		refs := r.long[l.start]
		items = x.chunks.Edit(refs[chunkOf(refs, rank)].number).items
	} else {
		r = x.edit(v)
		items = r.short(&r.vertices[v%verticesPerRun].lists[d])
	}
	items[positionOf(items, v, rank)].That = that
}

// Remove drops the incidence of v that has this direction and rank.
func (x *Incidences) Remove(v graph.Vertex, d graph.Direction, rank uint32) {
	r := x.edit(v)
	vertex := &r.vertices[v%verticesPerRun]
	l := &vertex.lists[d]
	if l.isLong() {
		x.removeLong(&r.long[l.start], v, rank)
	} else {
		items := r.short(l)
		i := positionOf(items, v, rank)
		copy(items[i:], items[i+1:])
	}
	if l.length--; l.length == 0 && l.isLong() {
		*l = list{}
	}
	if vertex.lists[graph.Out].length == 0 && vertex.lists[graph.In].length == 0 {
		vertex.nextRank = 0
	}
}

func (x *Incidences) removeLong(refs *[]chunkRef, v graph.Vertex, rank uint32) {
	at := chunkOf(*refs, rank)
	chunk := x.chunks.Edit((*refs)[at].number)
	chunk.items = deleteAt(chunk.items, positionOf(chunk.items, v, rank))
	if len(chunk.items) == 0 {
		chunk.items = nil
		*refs = deleteAt(*refs, at)
	}
}

// deleteAt moves the shorter side, which makes removal in order as cheap as removal from the end.
func deleteAt[T any](items []T, i int) []T {
	if i < len(items)/2 {
		copy(items[1:], items[:i])
		return items[1:]
	}
	return slices.Delete(items, i, i+1)
}

// Clear drops all of v's incidences.
func (x *Incidences) Clear(v graph.Vertex) {
	r := x.edit(v)
	vertex := &r.vertices[v%verticesPerRun]
	for _, l := range vertex.lists {
		if l.isLong() {
			for _, ref := range r.long[l.start] {
				x.chunks.Edit(ref.number).items = nil
			}
			r.long[l.start] = nil
		}
	}
	*vertex = vertexLists{}
}

// Flush writes the index's changed runs.
func (x *Incidences) Flush(sink run.Sink) {
	x.runs.Flush(sink)
	x.chunks.Flush(sink)
}

// chunkOf returns the last chunk that starts at or before rank.
func chunkOf(refs []chunkRef, rank uint32) int {
	low, high := 0, len(refs)
	for high-low > 1 {
		if middle := (low + high) / 2; refs[middle].firstRank <= rank {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func positionOf(items []graph.Incidence, v graph.Vertex, rank uint32) int {
	low, high := 0, len(items)
	for low < high {
		if middle := (low + high) / 2; items[middle].Rank < rank {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == len(items) || items[low].Rank != rank {
		run.Damaged("the incidence index of vertex %d lacks an edge", v)
	}
	return low
}
