package index

import (
	"math"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage/run"
)

// incidenceRun holds the lists of consecutive vertices. Short lists share one arena, which holds no
// pointers for the garbage collector to follow. A short list is unpacked when it is first read, since
// a search wants few of a run's lists, and filling memory is most of its cost.
type incidenceRun struct {
	arena    []graph.Incidence
	long     [][]chunkRef
	vertices [verticesPerRun]vertexLists

	unpacking sync.Mutex
	filled    uint32 // how much of the arena holds unpacked lists
	packed    []byte // the short lists of the record; nil once the run is edited
	baseEdge  uint32 // what the first edge of each is a difference from
}

type vertexLists struct {
	lists    [2]list // by direction
	nextRank uint32
}

// list is a stretch of the arena. If its room is longList it is the chunks in long[start], and if that
// is packedList it is at packed[start]. Readers may change the latter, so they load room atomically.
type list struct{ start, length, room uint32 }

const (
	longList   = math.MaxUint32
	packedList = longList - 1
)

func (l *list) isLong() bool { return l.room == longList }

// chunkRef names a chunk whose ranks are at least firstRank, and below that of the next chunk.
type chunkRef struct{ firstRank, number uint32 }

func (r *incidenceRun) short(l *list) []graph.Incidence {
	return r.arena[l.start : l.start+l.length : l.start+l.length]
}

// reserve moves a short list to the end of the arena, with room for that many entries.
func (r *incidenceRun) reserve(l *list, room uint32, scratch *[]graph.Incidence) {
	if len(r.arena)+int(room) > cap(r.arena) {
		r.repack(int(room), scratch)
	}
	start := len(r.arena)
	r.arena = r.arena[:start+int(room)]
	copy(r.arena[start:], r.short(l))
	l.start, l.room = uint32(start), room
}

// repack closes the gaps that moved and cleared lists have left in the arena. It enlarges the arena
// unless that leaves a quarter free beside the room that is needed.
func (r *incidenceRun) repack(needed int, scratch *[]graph.Incidence) {
	live := (*scratch)[:0]
	for i := range r.vertices {
		for side := range r.vertices[i].lists {
			if l := &r.vertices[i].lists[side]; !l.isLong() {
				start := len(live)
				live = append(live, r.arena[l.start:l.start+l.room]...)
				l.start = uint32(start)
			}
		}
	}
	if needed += len(live); needed > cap(r.arena)/4*3 {
		r.arena = make([]graph.Incidence, 0, max(needed/2*3, usualArena))
	}
	r.arena, *scratch = append(r.arena[:0], live...), live
}

const usualArena = 6 * verticesPerRun

func (r *incidenceRun) Size() int {
	return int(unsafe.Sizeof(*r)) + len(r.packed) + cap(r.arena)*int(unsafe.Sizeof(graph.Incidence{}))
}

func (r *incidenceRun) Encode(e *run.Encoder, number uint32) bool {
	var sizes [verticesPerRun][2]int
	var baseEdge uint32
	for i := range r.vertices {
		for side := range r.vertices[i].lists {
			if l := &r.vertices[i].lists[side]; !l.isLong() && l.length > 0 {
				items, before := r.short(l), e.PackedLen()
				if baseEdge == 0 {
					baseEdge = uint32(items[0].Edge.Normal())
				}
				packIncidences(e, items, number*verticesPerRun+uint32(i), baseEdge)
				sizes[i][side] = e.PackedLen() - before
			}
		}
	}
	e.EndPack()
	e.Pack(uint64(baseEdge))
	used := false
	for i := range r.vertices {
		vertex := &r.vertices[i]
		if e.Pack(uint64(vertex.nextRank)); vertex.nextRank == 0 {
			continue
		}
		used = true
		for side := range vertex.lists {
			if l := &vertex.lists[side]; l.isLong() {
				e.Pack(uint64(l.length)<<1 | 1)
				packChunkRefs(e, r.long[l.start])
			} else if e.Pack(uint64(l.length) << 1); l.length > 0 {
				e.Pack(uint64(sizes[i][side]))
			}
		}
	}
	e.EndPack()
	return used
}

func (r *incidenceRun) Decode(d *run.Decoder, _ uint32) {
	r.packed = d.Bytes()
	p := d.Packed()
	r.baseEdge = p.Uint32()
	var entries, bytes uint64
	for i := range r.vertices {
		vertex := &r.vertices[i]
		if vertex.nextRank = p.Uint32(); vertex.nextRank == 0 {
			continue
		}
		for side := range vertex.lists {
			header, l := p.Uint32(), &vertex.lists[side]
			if header&1 != 0 {
				*l = list{start: uint32(len(r.long)), length: header >> 1, room: longList}
				r.long = append(r.long, unpackChunkRefs(&p))
				continue
			}
			if header == 0 {
				continue
			}
			*l = list{start: uint32(bytes), length: header >> 1, room: packedList}
			entries, bytes = entries+uint64(l.length), bytes+uint64(p.Uint32())
			if l.length > maxShortList || bytes > uint64(len(r.packed)) {
				run.Damaged("an incidence list is longer than its run")
			}
		}
	}
	if p.End(); bytes < uint64(len(r.packed)) {
		run.Damaged("a run has incidences that are in no list")
	}
	r.arena = make([]graph.Incidence, entries)
}

// unpack moves one of v's lists into the arena, unless it is there. It is safe beside readers.
func (r *incidenceRun) unpack(v graph.Vertex, d graph.Direction) {
	r.unpacking.Lock()
	defer r.unpacking.Unlock()
	r.unpackAlone(v, d)
}

func (r *incidenceRun) unpackAlone(v graph.Vertex, d graph.Direction) {
	if l := &r.vertices[v%verticesPerRun].lists[d]; l.room == packedList {
		p := run.Unpack(r.packed[l.start:])
		unpackIncidences(&p, r.arena[r.filled:r.filled+l.length], d, uint32(v), r.baseEdge)
		l.start, r.filled = r.filled, r.filled+l.length
		atomic.StoreUint32(&l.room, l.length)
	}
}

// unpackAll readies the run with that number for changes.
func (r *incidenceRun) unpackAll(number uint32) {
	for i := range graph.Vertex(verticesPerRun) {
		r.unpackAlone(graph.Vertex(number*verticesPerRun)+i, graph.Out)
		r.unpackAlone(graph.Vertex(number*verticesPerRun)+i, graph.In)
	}
	r.packed = nil
}

// packIncidences writes each number as its difference from the one before, since neighbours in a
// graph tend to have been created together.
func packIncidences(e *run.Encoder, items []graph.Incidence, that, edge uint32) {
	var rank uint32
	for _, item := range items {
		e.PackDelta(uint32(item.Edge.Normal()), edge)
		e.PackDelta(uint32(item.That), that)
		e.Pack(uint64(item.Class))
		e.Pack(uint64(item.Rank - rank))
		edge, that, rank = uint32(item.Edge.Normal()), uint32(item.That), item.Rank
	}
}

func unpackIncidences(p *run.Packed, items []graph.Incidence, d graph.Direction, that, edge uint32) {
	var rank uint32
	sign := 1 - 2*graph.Edge(d)
	for i := range items {
		edge = p.Delta(edge)
		that = p.Delta(that)
		class := p.Uint32()
		rank += p.Uint32()
		items[i] = graph.Incidence{Edge: sign * graph.Edge(edge), That: graph.Vertex(that), Class: graph.ClassID(class), Rank: rank}
	}
}

func packChunkRefs(e *run.Encoder, refs []chunkRef) {
	e.Pack(uint64(len(refs)))
	var last chunkRef
	for _, ref := range refs {
		e.Pack(uint64(ref.firstRank - last.firstRank))
		e.PackDelta(ref.number, last.number)
		last = ref
	}
}

func unpackChunkRefs(p *run.Packed) []chunkRef {
	refs := make([]chunkRef, p.Count())
	if len(refs) == 0 {
		run.Damaged("a long incidence list has no chunks")
	}
	var last chunkRef
	for i := range refs {
		last = chunkRef{firstRank: last.firstRank + p.Uint32(), number: p.Delta(last.number)}
		refs[i] = last
	}
	return refs
}

// incidenceChunk is a stretch of one long list.
type incidenceChunk struct{ items []graph.Incidence }

func (c *incidenceChunk) Size() int { return cap(c.items) * int(unsafe.Sizeof(graph.Incidence{})) }

func (c *incidenceChunk) Encode(e *run.Encoder, _ uint32) bool {
	if len(c.items) == 0 {
		return false
	}
	e.PackByte(byte(DirectionOf(c.items[0].Edge)))
	e.Pack(uint64(len(c.items)))
	packIncidences(e, c.items, 0, 0)
	e.EndPack()
	return true
}

func (c *incidenceChunk) Decode(d *run.Decoder, _ uint32) {
	p := d.Packed()
	direction := graph.Direction(p.Byte())
	c.items = make([]graph.Incidence, p.Count())
	if direction > graph.In || len(c.items) == 0 || len(c.items) > maxChunk {
		run.Damaged("an incidence chunk has a wrong direction or length")
	}
	unpackIncidences(&p, c.items, direction, 0, 0)
	p.End()
}
