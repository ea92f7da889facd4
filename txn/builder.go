package txn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/index"
)

// A Builder fills a new graph in bulk. It writes only the elements' own records, moves attributes to
// the file as it goes, and makes all indexes at the end. Nobody sees the graph before Finish.
//
// Handles count from 1 in the order of the calls, and an element can be changed at any time. Strings
// are kept, not copied.
type Builder struct {
	g      *Graph
	sink   spillingSink
	unsent int       // estimated bytes of attributes since they were last flushed
	ownIDs [2]uint32 // how many elements have been given an id
}

const (
	builderBudget = 64 << 20 // like cacheBudget
	flushBytes    = 16 << 20
)

var errAbandoned = errors.New("the build was finished, abandoned or rolled back")

// Build starts a new graph. It abandons a build that is not finished.
func (tx *Tx) Build(name string, schema *graph.Schema) (*Builder, error) {
	if unfinished := tx.builder; unfinished != nil && !tx.ended {
		tx.builder = nil
		tx.writer.DropSpace(unfinished.g.id)
		unfinished.g.attach(unfinished.g.schema, 0) // frees its runs
	}
	g, err := tx.allocate(name, schema, builderBudget)
	if err != nil {
		return nil, err
	}
	tx.builder = &Builder{g: g, sink: spillingSink{g: g}}
	return tx.builder, nil
}

func (b *Builder) edit() error {
	if b.g.tx.builder != b {
		return errAbandoned
	}
	return b.g.tx.edit()
}

// Schema returns the new graph's schema.
func (b *Builder) Schema() *graph.Schema { return b.g.schema }

// Class is like Graph.Class.
func (b *Builder) Class(el graph.Element) *graph.Class { return b.g.Class(el) }

// Ends is like Graph.Ends.
func (b *Builder) Ends(e graph.Edge) (alpha, omega graph.Vertex) { return b.g.Ends(e) }

// Get is like Graph.Get.
func (b *Builder) Get(el graph.Element, a *graph.Attribute) graph.Value { return b.g.Get(el, a) }

// Label is like Graph.Label.
func (b *Builder) Label(el graph.Element) string { return b.g.Label(el) }

// Note is like Graph.Note.
func (b *Builder) Note(el graph.Element) string { return b.g.Note(el) }

// AddVertex appends a vertex.
func (b *Builder) AddVertex(class *graph.Class) (graph.Vertex, error) {
	class, err := b.g.instantiable(class, graph.VertexElement)
	if err = cmp.Or(b.edit(), err); err != nil {
		return 0, err
	}
	return b.g.appendVertex(class.ID), nil
}

// AddEdge appends an edge. An end that is not yet known may be 0, until SetEnds gives it.
func (b *Builder) AddEdge(class *graph.Class, alpha, omega graph.Vertex) (graph.Edge, error) {
	class, err := b.g.instantiable(class, graph.EdgeElement)
	if err = cmp.Or(b.edit(), err); err != nil {
		return 0, err
	}
	if err := b.checkEnds(class, alpha, omega); err != nil {
		return 0, err
	}
	e, edge := b.g.appendEdge(class.ID, alpha, omega)
	edge.Ranks = [2]uint32{uint32(e), uint32(e)}
	return e, nil
}

// SetEnds gives an edge its ends.
func (b *Builder) SetEnds(e graph.Edge, alpha, omega graph.Vertex) error {
	if err := b.editElement(e.Element()); err != nil {
		return err
	}
	if err := b.checkEnds(b.g.Class(e.Element()), alpha, omega); err != nil {
		return err
	}
	b.g.editEdge(e).Ends = [2]graph.Vertex{alpha, omega}
	return nil
}

func (b *Builder) checkEnds(class *graph.Class, alpha, omega graph.Vertex) error {
	for d, v := range [...]graph.Vertex{alpha, omega} {
		if v == 0 {
			continue
		}
		if err := b.g.checkEnd(class, graph.Direction(d), v); err != nil {
			return err
		}
	}
	return nil
}

// SetRank places the incidence e among those of its vertex. They are ordered by rank, then by edge,
// and a loop's start comes before its end. A rank that is never set is the edge's handle.
func (b *Builder) SetRank(e graph.Edge, rank uint32) {
	if b.editElement(e.Element()) == nil {
		b.g.editEdge(e).Ranks[index.DirectionOf(e)] = rank
	}
}

// Set is like Graph.Set.
func (b *Builder) Set(el graph.Element, a *graph.Attribute, value graph.Value) error {
	if err := b.edit(); err != nil {
		return err
	}
	_, a, value, err := b.g.fit(el, a, value)
	if err != nil || identical(b.g.Get(el, a), value) {
		return err
	}
	b.g.store(el, a, value)
	return b.wrote(len(value.Text()) + 32*len(value.Items()))
}

// SetID gives an element an id other than its handle. If one vertex has one, all must, and so for
// edges.
func (b *Builder) SetID(el graph.Element, id int64) error {
	if err := b.editElement(el); err != nil {
		return err
	}
	if id < 1 || id > math.MaxInt32 {
		return fmt.Errorf("the id %d is not between 1 and %d", id, math.MaxInt32)
	}
	slot := &b.g.ids[el.Kind()].Edit(el.Handle() / perRun)[el.Handle()%perRun]
	if *slot == 0 {
		b.ownIDs[el.Kind()]++
	}
	*slot = uint32(id)
	identity := &b.g.header.Identities[el.Kind()]
	identity.MaxID = max(identity.MaxID, *slot)
	return nil
}

// SetLabel keeps the name that a vertex or an edge has in its file.
func (b *Builder) SetLabel(el graph.Element, label string) error {
	if err := b.editElement(el); err != nil {
		return err
	}
	return b.setText(&b.g.labels[el.Kind()], &b.g.header.Identities[el.Kind()].Labels, el, label)
}

// SetNote keeps any bytes with a vertex or an edge.
func (b *Builder) SetNote(el graph.Element, note string) error {
	if err := b.editElement(el); err != nil {
		return err
	}
	return b.setText(&b.g.notes[el.Kind()], &b.g.header.Identities[el.Kind()].Notes, el, note)
}

func (b *Builder) setText(table *rowTable, used *bool, el graph.Element, text string) error {
	if text == "" && !*used {
		return nil
	}
	*used = true
	table.Edit(el.Handle()/perRun).Set(el.Handle()%perRun, 0, graph.String(text))
	return b.wrote(len(text))
}

func (b *Builder) editElement(el graph.Element) error {
	err := b.edit()
	if err == nil && (el.Kind() == graph.GraphElement || !b.g.Exists(el)) {
		return b.g.missing(el)
	}
	return err
}

// wrote counts a stored value, and flushes all rows when they have grown large.
func (b *Builder) wrote(bytes int) error {
	const perValue = 48
	if b.unsent += perValue + bytes; b.unsent < flushBytes {
		return nil
	}
	b.unsent = 0
	for kind := range b.g.labels {
		b.g.rows[kind].Flush(&b.sink)
		b.g.labels[kind].Flush(&b.sink)
		b.g.notes[kind].Flush(&b.sink)
	}
	return b.sink.spill()
}

// Finish makes the indexes and adds the graph to the transaction.
func (b *Builder) Finish(ctx context.Context) (*Graph, error) {
	g := b.g
	if err := cmp.Or(b.edit(), g.tx.checkNewName(g.name)); err != nil {
		return nil, err
	}
	defer func() { g.tx.builder = nil }()
	for kind, count := range b.ownIDs {
		if count > 0 && count != g.next[kind]-1 {
			return nil, fmt.Errorf("only %d of %d elements have ids of their own", count, g.next[kind]-1)
		}
		g.header.Identities[kind].OwnIDs = count
	}
	if err := g.buildIndexes(ctx, &b.sink); err != nil {
		return nil, err
	}
	g.flushTo(&b.sink)
	if err := b.sink.spill(); err != nil {
		return nil, err
	}
	g.tx.publish(g)
	g.load(cacheBudget)
	return g, nil
}
