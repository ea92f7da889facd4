package tgdb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// A Tx is a snapshot of a store and, if it is writable, the changes made on
// top of it, which it sees itself. A method that fails undoes its own changes
// and leaves the transaction usable. A Tx is for one goroutine at a time.
type Tx struct {
	db    *DB
	inner *txn.Tx

	description string
	actions     []string // what it did, for the log if there is no description
}

// Graph returns a graph, to read or change it element by element. It is valid
// until the transaction ends.
//
// Its reads return no error, and panic if they meet damage. [DB.View],
// [DB.Update] and [Tx.Try] turn that panic into [ErrDamaged].
func (tx *Tx) Graph(name string) (*txn.Graph, error) {
	return try(tx, func() (*txn.Graph, error) { return tx.graph(name) })
}

func (tx *Tx) graph(name string) (*txn.Graph, error) {
	name = graphName(name)
	g, err := tx.inner.Graph(name)
	if !errors.Is(err, ErrNoGraph) {
		return g, err
	}
	missing := &source.Error{File: tx.db.path, Message: fmt.Sprintf("there is no graph %q", name), Err: err}
	if names := tx.Graphs(); len(names) > 0 {
		missing.Hint = "the store has " + strings.Join(names, ", ")
		return nil, missing.Suggest(name, names)
	}
	return nil, missing
}

// Graphs returns the names of the store's graphs, sorted.
func (tx *Tx) Graphs() []string { return tx.inner.Graphs() }

// CreateGraph adds an empty graph.
func (tx *Tx) CreateGraph(name string, schema *graph.Schema) (g *txn.Graph, err error) {
	err = tx.change("create graph "+graphName(name), func() error {
		g, err = tx.inner.Create(graphName(name), schema)
		return err
	})
	return g, err
}

// RenameGraph gives a graph another name. Its indexes and verifier stay.
func (tx *Tx) RenameGraph(from, to string) error {
	return tx.changeGraph(from, "rename graph "+graphName(from)+" to "+graphName(to), func(g *txn.Graph) error {
		return tx.inner.Rename(g.Name(), graphName(to))
	})
}

// DropGraph removes a graph with its indexes and verifier.
func (tx *Tx) DropGraph(name string) error {
	return tx.changeGraph(name, "drop graph "+graphName(name), func(g *txn.Graph) error {
		return tx.inner.Drop(g.Name())
	})
}

// Try calls do, and undoes its changes if it fails. Calls may nest.
func (tx *Tx) Try(do func() error) error {
	actions := len(tx.actions)
	err := tx.inner.Try(do)
	if err != nil {
		tx.actions = tx.actions[:actions]
	}
	return err
}

// Describe sets the transaction's text in the log, in place of a list of the
// methods that changed something.
func (tx *Tx) Describe(text string) { tx.description = text }

// Commit runs the verifiers of the graphs that have changed, then makes the
// changes durable. It ends the transaction, also when it fails.
func (tx *Tx) Commit(ctx context.Context) error {
	defer tx.Rollback()
	if !tx.inner.Writable() {
		return nil
	}
	if err := tx.Verify(ctx); err != nil {
		return err
	}
	return tx.inner.Commit(ctx, cmp.Or(tx.description, strings.Join(slices.Compact(tx.actions), "; "), "update"))
}

// Rollback ends the transaction and drops its changes. After Commit it does
// nothing, so it can be deferred.
func (tx *Tx) Rollback() { tx.inner.Rollback() }

// change is Try for a method that writes, and notes it for the log.
func (tx *Tx) change(action string, do func() error) error {
	return tx.Try(func() error {
		tx.actions = append(tx.actions, action)
		return do()
	})
}

func (tx *Tx) changeGraph(name, action string, do func(*txn.Graph) error) error {
	return tx.change(action, func() error {
		g, err := tx.graph(name)
		if err != nil {
			return err
		}
		return do(g)
	})
}

// try is Try for a function that has a result.
func try[T any](tx *Tx, do func() (T, error)) (result T, err error) {
	err = tx.Try(func() error {
		result, err = do()
		return err
	})
	return result, err
}

// onGraph adds a graph's name to an action for the log, unless it is the default.
func onGraph(action, name string) string {
	if graphName(name) == DefaultGraph {
		return action
	}
	return action + " --graph " + name
}
