package remote

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/graph"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/txn"
)

// graphs implements what a store and a session both do.
type graphs struct {
	client *client

	// within sends an exchange as part of a session. It is nil for a store.
	within func(context.Context, exchange) error
}

func (g *graphs) do(ctx context.Context, x exchange) error {
	if g.within != nil {
		return g.within(ctx, x)
	}
	return g.client.do(ctx, x)
}

func (g *graphs) Info(ctx context.Context) (info *tgdb.Info, err error) {
	err = g.do(ctx, exchange{method: http.MethodGet, path: "info", result: &info})
	return info, err
}

func (g *graphs) Undo(ctx context.Context) (undone tgdb.Commit, err error) {
	err = g.do(ctx, exchange{method: http.MethodPost, path: "undo", commits: true, result: &undone})
	return undone, err
}

// Schema fetches a schema as a TG file, and reads that into an empty graph.
func (g *graphs) Schema(ctx context.Context, name string) (*graph.Schema, error) {
	var file bytes.Buffer
	err := g.do(ctx, exchange{method: http.MethodGet, path: "schema", params: url.Values{"graph": {name}, "format": {"tg"}}, output: &file})
	if err != nil {
		return nil, err
	}
	scratch := txn.Scratch()
	defer scratch.Rollback()
	inputs := []importer.Input{{Name: "the server's schema", Reader: &file}}
	if _, err := importer.Import(ctx, scratch, inputs, importer.Options{Graph: tgdb.DefaultGraph}); err != nil {
		return nil, err
	}
	empty, err := scratch.Graph(tgdb.DefaultGraph)
	if err != nil {
		return nil, err
	}
	return empty.Schema(), nil
}

func (g *graphs) Export(ctx context.Context, w io.Writer, o *tgdb.ExportOptions) error {
	return g.export(ctx, w, orZero(o), url.Values{})
}

func (g *graphs) export(ctx context.Context, w io.Writer, o tgdb.ExportOptions, params url.Values) error {
	params.Set("graph", o.Graph)
	params.Set("format", o.Format)
	return g.do(ctx, exchange{method: http.MethodGet, path: "export", params: params, output: w, warn: o.Warn})
}

// ExportFile fetches a zip file of what the server's own export to that name
// writes, and unpacks it.
func (g *graphs) ExportFile(ctx context.Context, path string, o *tgdb.ExportOptions) error {
	spool, err := os.CreateTemp("", "tgdb-export-")
	if err != nil {
		return err
	}
	defer func() {
		_ = spool.Close()
		_ = os.Remove(spool.Name())
	}()
	name := filepath.Base(path)
	if err := g.export(ctx, spool, orZero(o), url.Values{"file": {name}}); err != nil {
		return err
	}
	archive, err := zip.OpenReader(spool.Name())
	if err != nil {
		return fmt.Errorf("the server's export: %w", err)
	}
	defer archive.Close()

	// As in a local export, the named file appears last. A server has no
	// business writing any other file here than a metamodel.
	for _, file := range archive.File {
		if file.Name == name {
			continue
		}
		if filepath.Ext(file.Name) != ".ecore" || filepath.Base(file.Name) != file.Name {
			return fmt.Errorf("the server's export has the unexpected file %q", file.Name)
		}
		if err := unpack(&archive.Reader, file.Name, filepath.Join(filepath.Dir(path), file.Name)); err != nil {
			return err
		}
	}
	return unpack(&archive.Reader, name, path)
}

func unpack(archive *zip.Reader, name, path string) error {
	content, err := archive.Open(name)
	if err != nil {
		return fmt.Errorf("the server's export: %w", err)
	}
	defer content.Close()
	return storage.WriteAtomically(path, func(w io.Writer) error {
		_, err := io.Copy(w, content)
		return err
	})
}
