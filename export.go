package tgdb

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/tgdb/tgdb/export"
	"github.com/tgdb/tgdb/txn"
)

// ExportOptions say how to write a graph.
type ExportOptions struct {
	Graph  string
	Format string // one of export.Formats; for a file, its extension decides by default

	// Warn hears of what the format cannot hold.
	Warn func(message string)
}

// Export writes a graph of the latest commit to w.
func (db *DB) Export(ctx context.Context, w io.Writer, opts *ExportOptions) error {
	return db.View(ctx, func(tx *Tx) error { return tx.Export(ctx, w, opts) })
}

// ExportFile writes a graph of the latest commit to a file. See [Tx.ExportFile].
func (db *DB) ExportFile(ctx context.Context, path string, opts *ExportOptions) error {
	return db.View(ctx, func(tx *Tx) error { return tx.ExportFile(ctx, path, opts) })
}

// Export writes a graph to w. The same graph always gives the same bytes.
func (tx *Tx) Export(ctx context.Context, w io.Writer, opts *ExportOptions) error {
	o := orZero(opts)
	return tx.export(o, func(g *txn.Graph) (*export.Summary, error) { return export.To(ctx, g, w, o.Format) })
}

// ExportFile writes a graph to a file, which appears whole or not at all. XMI
// of a graph that has no metamodel gets an .ecore beside it.
func (tx *Tx) ExportFile(ctx context.Context, path string, opts *ExportOptions) error {
	if err := tx.db.refuseOwnFile(path); err != nil {
		return err
	}
	o := orZero(opts)
	return tx.export(o, func(g *txn.Graph) (*export.Summary, error) { return export.ToFile(ctx, g, path, o.Format) })
}

func (tx *Tx) export(o ExportOptions, write func(*txn.Graph) (*export.Summary, error)) error {
	return tx.Try(func() error {
		g, err := tx.graph(o.Graph)
		if err != nil {
			return err
		}
		summary, err := write(g)
		if err == nil && o.Warn != nil {
			for _, warning := range summary.Warnings {
				o.Warn(warning)
			}
		}
		return err
	})
}

// refuseOwnFile keeps an output from replacing the store.
func (db *DB) refuseOwnFile(path string) error {
	own, errOwn := os.Stat(db.path)
	other, errOther := os.Stat(path)
	if errOwn == nil && errOther == nil && os.SameFile(own, other) {
		return fmt.Errorf("%s is the store itself", path)
	}
	return nil
}
