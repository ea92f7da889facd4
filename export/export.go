// Package export writes a graph as XMI, GXL, TG, GraphML or DOT, or draws it
// with Graphviz. The same graph always gives the same bytes.
package export

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/txn"
)

// Summary tells what an export made.
type Summary struct {
	Files    []string // that ToFile wrote, the named one first
	Warnings []string // what the format could not hold
}

// To writes a graph to w in one of Formats.
func To(ctx context.Context, g *txn.Graph, w io.Writer, format string) (*Summary, error) {
	f, err := formatNamed(format)
	if err != nil {
		return nil, err
	}
	job := &emit.Job{Context: ctx, Graph: g}
	if err := job.Run(w, f.write); err != nil {
		return nil, err
	}
	for _, extra := range job.Extras() {
		job.Warn("%s was not written; export to a file to get it", extra.Name)
	}
	return &Summary{Warnings: job.Warnings()}, nil
}

// ToFile writes a graph to a file, which appears whole or not at all. If the
// format is empty, the extension decides. A name that ends in .gz is packed.
func ToFile(ctx context.Context, g *txn.Graph, path, format string) (_ *Summary, err error) {
	if format == "" {
		if format, err = FormatOf(path); err != nil {
			return nil, err
		}
	}
	f, err := formatNamed(format)
	if err != nil {
		return nil, err
	}
	name, packed := cutGzip(filepath.Base(path))
	job := &emit.Job{Context: ctx, Graph: g, Name: name}
	summary := &Summary{Files: []string{path}}
	err = storage.WriteAtomically(path, func(w io.Writer) error {
		if err := run(job, f, w, packed); err != nil {
			return err
		}
		// These come first, so that the named file never stands without them.
		for _, extra := range job.Extras() {
			beside := filepath.Join(filepath.Dir(path), extra.Name)
			if err := writeExtra(beside, extra.Content); err != nil {
				return err
			}
			summary.Files = append(summary.Files, beside)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	summary.Warnings = job.Warnings()
	return summary, nil
}

func run(job *emit.Job, f format, w io.Writer, packed bool) error {
	if !packed {
		return job.Run(w, f.write)
	}
	packer := gzip.NewWriter(w)
	if err := job.Run(packer, f.write); err != nil {
		return err
	}
	return packer.Close()
}

func writeExtra(path string, content []byte) error {
	if old, err := os.ReadFile(path); !errors.Is(err, fs.ErrNotExist) && !bytes.Contains(old, []byte(emit.Signature)) {
		return fmt.Errorf("the export also writes %s, and would replace a file that is not its own; move that away, or choose another name", path)
	}
	return storage.WriteAtomically(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
