package record

import (
	"maps"
	"math"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage/run"
)

// Catalog gives the space of each graph by name.
type Catalog map[string]uint32

// Names returns the graphs' names, sorted.
func (c Catalog) Names() []string { return slices.Sorted(maps.Keys(c)) }

// Encode writes the catalog.
func (c Catalog) Encode(e *run.Encoder) {
	run.WriteList(e, c.Names(), func(e *run.Encoder, name string) {
		e.Array(2)
		e.String(name)
		e.Uint32(c[name])
	})
}

// Decode adds the stored entries to the catalog.
func (c Catalog) Decode(d *run.Decoder) {
	for range d.Array() {
		d.Fields(2)
		name := d.String()
		c[name] = d.Uint32()
	}
}

// MaxHandle is the highest handle, and so the most vertices or edges that a graph can ever have had.
const MaxHandle = math.MaxInt32 - 1

// Counters holds the next handle of the vertices and of the edges. It has a record of its own, which
// an undo leaves as it is, so that no id is ever given twice.
type Counters [2]uint32

// Encode writes the counters.
func (c *Counters) Encode(e *run.Encoder) { run.WriteList(e, c[:], (*run.Encoder).Uint32) }

// Decode reads the counters.
func (c *Counters) Decode(d *run.Decoder) {
	d.Fields(len(c))
	for kind := range c {
		if c[kind] = d.Uint32(); c[kind] == 0 || c[kind] > MaxHandle+1 {
			run.Damaged("the next handle is %d", c[kind])
		}
	}
}

// Header is what a graph knows about itself beside its schema and its counters.
type Header struct {
	Counts          []uint32 // direct members by class
	IncidenceChunks uint32   // chunk numbers handed out
	SortedChunks    uint32
	Identities      [2]Identity // of the vertices and of the edges
	Indexes         []Index
	Metadata        []string // the key of each numbered blob; empty where a number is free
}

// Identity says what the elements of one kind kept from the file that they came from.
type Identity struct {
	OwnIDs        uint32 // the handles up to this one have ids of their own
	MaxID         uint32 // the highest of those; later elements count on from it
	Labels, Notes bool   // some element has one
}

// Index declares an attribute index.
type Index struct {
	Class     graph.ClassID
	Attribute string
	List      uint32 // its number among the graph's sorted lists
}

// Encode writes the header.
func (h *Header) Encode(e *run.Encoder) {
	e.Array(7)
	run.WriteList(e, h.Counts, (*run.Encoder).Uint32)
	e.Uint32(h.IncidenceChunks)
	e.Uint32(h.SortedChunks)
	for _, identity := range h.Identities {
		e.Array(4)
		e.Uint32(identity.OwnIDs)
		e.Uint32(identity.MaxID)
		e.Bool(identity.Labels)
		e.Bool(identity.Notes)
	}
	run.WriteList(e, h.Indexes, func(e *run.Encoder, index Index) {
		e.Array(3)
		e.Uint32(uint32(index.Class))
		e.String(index.Attribute)
		e.Uint32(index.List)
	})
	writeStrings(e, h.Metadata)
}

// Decode reads the header.
func (h *Header) Decode(d *run.Decoder) {
	d.Fields(7)
	h.Counts = run.ReadList(d, (*run.Decoder).Uint32)
	h.IncidenceChunks, h.SortedChunks = d.Uint32(), d.Uint32()
	for kind := range h.Identities {
		d.Fields(4)
		h.Identities[kind] = Identity{OwnIDs: d.Uint32(), MaxID: d.Uint32(), Labels: d.Bool(), Notes: d.Bool()}
	}
	h.Indexes = run.ReadList(d, func(d *run.Decoder) Index {
		d.Fields(3)
		return Index{Class: graph.ClassID(d.Uint32()), Attribute: d.String(), List: d.Uint32()}
	})
	h.Metadata = readStrings(d)
}
