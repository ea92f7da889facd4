package tgdb

import (
	"context"
	"fmt"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/txn"
)

// A graph's metadata holds its verifier under these keys.
const (
	verifierKey        = "verifier"
	verifierDialectKey = "verifier.dialect"
)

// SetVerifier stores a script with a graph, together with the scripts that it
// executes. From then on a transaction that changes or replaces the graph
// commits only if the script's assertions hold. They must hold now, and the
// script must change nothing.
func (tx *Tx) SetVerifier(ctx context.Context, graph string, script *gretl.Script, dialect greql.Dialect) error {
	return tx.changeGraph(graph, onGraph("verifier "+script.Files()[0], graph), func(g *txn.Graph) error {
		if err := tx.runVerifier(ctx, g, script, dialect); err != nil {
			return err
		}
		return storedVerifier{script.Bundle(), []byte(dialect.String())}.write(g)
	})
}

// RemoveVerifier removes a graph's verifier, if it has one.
func (tx *Tx) RemoveVerifier(graph string) error {
	return tx.changeGraph(graph, onGraph("verifier --remove", graph), storedVerifier{}.write)
}

// Verifier returns a graph's verifier, or nil if it has none.
func (tx *Tx) Verifier(graph string) (*gretl.Script, error) {
	return try(tx, func() (*gretl.Script, error) {
		g, err := tx.graph(graph)
		if err != nil {
			return nil, err
		}
		return readVerifier(g).script()
	})
}

// Verify runs the verifiers of the graphs that the transaction has changed,
// as Commit will.
func (tx *Tx) Verify(ctx context.Context) error {
	return tx.Try(func() error {
		for _, g := range tx.inner.Modified() {
			if err := tx.verify(ctx, g); err != nil {
				return fmt.Errorf("the verifier of graph %q: %w", g.Name(), err)
			}
		}
		return nil
	})
}

func (tx *Tx) verify(ctx context.Context, g *txn.Graph) error {
	stored := readVerifier(g)
	script, err := stored.script()
	if script == nil {
		return err
	}
	dialect, err := greql.ParseDialect(string(stored.dialect))
	if err != nil {
		return err
	}
	return tx.runVerifier(ctx, g, script, dialect)
}

func (tx *Tx) runVerifier(ctx context.Context, g *txn.Graph, script *gretl.Script, dialect greql.Dialect) error {
	return gretl.Verify(ctx, tx.inner, gretl.Options{Graph: g.Name(), Dialect: dialect, MemoryLimit: tx.db.memoryLimit}, script)
}

type storedVerifier struct{ bundle, dialect []byte }

func readVerifier(g *txn.Graph) storedVerifier {
	return storedVerifier{g.Metadata(verifierKey), g.Metadata(verifierDialectKey)}
}

func (v storedVerifier) write(g *txn.Graph) error {
	if err := g.SetMetadata(verifierKey, v.bundle); err != nil {
		return err
	}
	return g.SetMetadata(verifierDialectKey, v.dialect)
}

func (v storedVerifier) script() (*gretl.Script, error) {
	if v.bundle == nil {
		return nil, nil
	}
	return gretl.ParseBundle(v.bundle)
}
