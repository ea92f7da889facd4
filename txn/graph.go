package txn

import (
	"errors"
	"fmt"

	"github.com/bits-and-blooms/bitset"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/index"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/storage/run"
	"github.com/tgdb/tgdb/txn/internal/record"
)

// The tables of a graph's space. Where there are two or three, they go by graph.ElementKind.
const (
	tableRoot     = 0 // the three records below
	tableMetadata = 1
	tableVertices = 2
	tableEdges    = 3
	tableRows     = 4  // three
	tableIDs      = 7  // two
	tableLabels   = 9  // two
	tableNotes    = 11 // two

	// From here on, tables can be rebuilt from those above.
	firstIndexTable      = 16
	tableTypes           = 16
	tableIncidences      = 17
	tableIncidenceChunks = 18
	tableDirectories     = 19
	tableSortedChunks    = 20
)

// The records of tableRoot.
const (
	recordHeader = iota
	recordCounters
	recordSchema
)

// cacheBudget is about how many bytes of unchanged runs a graph keeps decoded.
const cacheBudget = 384 << 20

type (
	numberTable = run.Table[record.Numbers, *record.Numbers]
	rowTable    = run.Table[record.Rows, *record.Rows]
)

// A Graph is one graph as a transaction sees it. Many goroutines may read it while none writes. Do
// not write to it while an iteration over it is under way.
type Graph struct {
	vertices      numberTable // their classes
	edges         run.Table[record.Edges, *record.Edges]
	rows          [3]rowTable
	ids           [2]numberTable
	labels, notes [2]rowTable

	incidences index.Incidences
	types      index.Types
	sorted     index.Sorted
	indexes    []*Index

	schema *graph.Schema
	next   record.Counters
	header record.Header // its counts are those of the indexes, as of the last flush

	tx     *Tx
	name   string
	id     uint32 // of its space
	source run.Source
	space  *run.Space
	home   graph.Home

	created   bool // by this transaction
	gone      bool // dropped, rolled back or not yet published
	past      bool // it is the result of Before
	modified  bool
	unflushed bool

	version uint64
	touched [3]bitset.BitSet // at least the older elements that were changed or deleted
	first   record.Counters  // next, as of Begin
	before  *Graph
	journal journal
}

func newGraph(tx *Tx, name string, id uint32, source run.Source) *Graph {
	g := &Graph{tx: tx, name: name, id: id, source: source}
	g.home.Reader = homeReader{g}
	return g
}

// Name returns the graph's name in the store.
func (g *Graph) Name() string { return g.name }

// Schema returns the graph's present schema.
func (g *Graph) Schema() *graph.Schema { return g.schema }

// Home makes values of the graph's elements.
func (g *Graph) Home() *graph.Home { return &g.home }

// Of returns the graph of a vertex, an edge or a graph value, and nil for any other value.
func Of(element graph.Value) *Graph {
	if home := element.Home(); home != nil {
		reader, _ := home.Reader.(homeReader)
		return reader.Graph
	}
	return nil
}

func (g *Graph) key(table uint8, number uint32) storage.Key {
	return storage.Key{Space: g.id, Table: table, Number: number}
}

// unusable returns why the graph's records can no longer be reached, or nil.
func (g *Graph) unusable() error {
	switch {
	case g.tx.ended:
		return ErrEnded
	case g.gone && (g.tx.builder == nil || g.tx.builder.g != g):
		return fmt.Errorf("%w: %q was dropped or rolled back", ErrNoGraph, g.name)
	}
	return nil
}

func (g *Graph) get(k storage.Key) ([]byte, error) {
	if err := g.unusable(); err != nil {
		return nil, err
	}
	return g.source(k)
}

func (g *Graph) mustGet(table uint8, number uint32) []byte {
	stored, err := g.get(g.key(table, number))
	if err != nil {
		run.Raise(err)
	}
	if stored == nil {
		run.Damaged("the record %v is missing", g.key(table, number))
	}
	return stored
}

// load forgets all that is in memory, and reads the three root records.
func (g *Graph) load(budget int) {
	schema, err := g.tx.schemas.decode(g.mustGet(tableRoot, recordSchema))
	if err = errors.Join(err,
		run.Decode(g.mustGet(tableRoot, recordHeader), g.header.Decode),
		run.Decode(g.mustGet(tableRoot, recordCounters), g.next.Decode),
	); err != nil {
		run.Raise(err)
	}
	if g.first == (record.Counters{}) && !g.created {
		g.first = g.next
	}
	g.unflushed = false
	g.attach(schema, budget)
}

// attach opens the tables and indexes that the header and the counters describe.
func (g *Graph) attach(schema *graph.Schema, budget int) {
	g.schema = schema
	g.space = run.NewSpace(g.id, g.get, budget)
	runs := [3]uint32{g.next[0]/record.PerRun + 1, g.next[1]/record.PerRun + 1, 1}
	g.vertices.Open(g.space, tableVertices, runs[graph.VertexElement])
	g.edges.Open(g.space, tableEdges, runs[graph.EdgeElement])
	for kind := range uint8(len(g.rows)) {
		g.rows[kind].Open(g.space, tableRows+kind, runs[kind])
	}
	runsIf := func(used bool, kind uint8) uint32 {
		if used {
			return runs[kind]
		}
		return 0
	}
	for kind := range uint8(len(g.ids)) {
		identity := g.header.Identities[kind]
		g.ids[kind].Open(g.space, tableIDs+kind, runsIf(identity.OwnIDs > 0, kind))
		g.labels[kind].Open(g.space, tableLabels+kind, runsIf(identity.Labels, kind))
		g.notes[kind].Open(g.space, tableNotes+kind, runsIf(identity.Notes, kind))
	}

	g.types = index.Types{Counts: g.header.Counts}
	g.incidences = index.Incidences{Chunks: g.header.IncidenceChunks}
	g.sorted = index.Sorted{Chunks: g.header.SortedChunks}
	g.types.Open(g.space, tableTypes)
	g.incidences.Open(g.space, tableIncidences, tableIncidenceChunks, graph.Vertex(g.next[graph.VertexElement]))
	g.sorted.Open(g.space, tableDirectories, tableSortedChunks)
	g.resolveIndexes()
}

// flush hands all changes to the writer, which drops those that equal what is stored.
func (g *Graph) flush() { g.flushTo(g.tx.writer) }

func (g *Graph) flushTo(sink run.Sink) {
	g.types.Flush(sink)
	g.space.Flush(sink)
	g.header.Counts = g.types.Counts
	g.header.IncidenceChunks, g.header.SortedChunks = g.incidences.Chunks, g.sorted.Chunks
	sink.Put(g.key(tableRoot, recordHeader), run.Encode(g.header.Encode))
	g.tx.writer.PutLasting(g.key(tableRoot, recordCounters), run.Encode(g.next.Encode))
	g.unflushed = false
}

// edit must precede every change.
func (g *Graph) edit() error {
	if g.past {
		return errReadOnly
	}
	if g.gone {
		return g.unusable()
	}
	err := g.tx.edit()
	g.unflushed = g.unflushed || err == nil
	return err
}

// homeReader lets values name their elements, even in a message that outlives the transaction.
type homeReader struct{ *Graph }

func (r homeReader) ID(el graph.Element) int64 {
	if r.unusable() == nil {
		return r.Graph.ID(el)
	}
	id := int64(el.Handle())
	_ = Catch(func() error { id = r.Graph.ID(el); return nil }) // what is still cached serves
	return id
}

func (r homeReader) Class(el graph.Element) (class *graph.Class) {
	if r.unusable() == nil {
		return r.Graph.Class(el)
	}
	_ = Catch(func() error { class = r.Graph.Class(el); return nil })
	return class
}
