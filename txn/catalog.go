package txn

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/storage/run"
	"github.com/tgdb/tgdb/txn/internal/record"
)

// catalogKey is the one record outside any graph.
var catalogKey = storage.Key{}

const maxNameLength = 255

func (tx *Tx) readCatalog() {
	tx.catalog = record.Catalog{}
	run.NewSpace(catalogKey.Space, tx.source, 0).Read(catalogKey.Table, catalogKey.Number, tx.catalog.Decode)
}

func (tx *Tx) writeCatalog() { tx.writer.Put(catalogKey, run.Encode(tx.catalog.Encode)) }

// Graphs returns the names of the store's graphs, sorted.
func (tx *Tx) Graphs() []string { return tx.catalog.Names() }

// Graph returns a graph: the same one each time, valid until the transaction ends.
func (tx *Tx) Graph(name string) (*Graph, error) {
	id, exists := tx.catalog[name]
	switch {
	case tx.ended:
		return nil, ErrEnded
	case !exists:
		return nil, fmt.Errorf("%w: %q", ErrNoGraph, name)
	}
	for _, g := range tx.graphs {
		if g.id == id {
			return g, nil
		}
	}
	g := newGraph(tx, name, id, tx.source)
	if err := Catch(func() error { g.load(cacheBudget); return nil }); err != nil {
		return nil, fmt.Errorf("graph %q: %w", name, err)
	}
	tx.graphs = append(tx.graphs, g)
	return g, nil
}

// Modified returns the graphs that the transaction has made, or whose elements or schema it has
// changed, by name.
func (tx *Tx) Modified() []*Graph {
	modified := slices.DeleteFunc(slices.Clone(tx.graphs), func(g *Graph) bool { return g.gone || !g.modified })
	slices.SortFunc(modified, func(a, b *Graph) int { return strings.Compare(a.name, b.name) })
	return modified
}

// Create adds an empty graph.
func (tx *Tx) Create(name string, schema *graph.Schema) (*Graph, error) {
	g, err := tx.allocate(name, schema, cacheBudget)
	if err == nil {
		tx.publish(g)
	}
	return g, err
}

// allocate makes a graph that the catalog does not list, so that it counts as gone until publish.
func (tx *Tx) allocate(name string, schema *graph.Schema, budget int) (*Graph, error) {
	if err := tx.edit(); err != nil {
		return nil, err
	}
	if err := errors.Join(tx.checkNewName(name), checkSchema(schema)); err != nil {
		return nil, err
	}
	g := newGraph(tx, name, tx.writer.NewSpace(), tx.source)
	g.created, g.gone, g.next = true, true, record.Counters{1, 1}
	g.writeSchema(schema)
	g.attach(schema, budget)
	tx.graphs = append(tx.graphs, g)
	return g, nil
}

func (tx *Tx) publish(g *Graph) {
	g.gone, g.modified, g.unflushed = false, true, true
	tx.catalog[g.name] = g.id
	tx.writeCatalog()
}

func (tx *Tx) checkNewName(name string) error {
	if _, exists := tx.catalog[name]; exists {
		return fmt.Errorf("%w: %q", ErrGraphExists, name)
	}
	if name == "" || len(name) > maxNameLength || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("%.300q is no name for a graph: it needs 1 to %d bytes of text without control characters", name, maxNameLength)
	}
	return nil
}

// Rename gives a graph another name.
func (tx *Tx) Rename(from, to string) error {
	g, err := tx.Graph(from)
	if err != nil {
		return err
	}
	if err := errors.Join(tx.edit(), tx.checkNewName(to)); err != nil {
		return err
	}
	delete(tx.catalog, from)
	g.name, tx.catalog[to] = to, g.id
	tx.writeCatalog()
	return nil
}

// Drop removes a graph, also one that is too damaged to open.
func (tx *Tx) Drop(name string) error {
	if err := tx.edit(); err != nil {
		return err
	}
	g, err := tx.Graph(name)
	if err == nil {
		g.gone = true
		g.invalidate()
	} else if !errors.Is(err, storage.ErrDamaged) {
		return err
	}
	tx.writer.DropSpace(tx.catalog[name])
	delete(tx.catalog, name)
	tx.writeCatalog()
	return nil
}
