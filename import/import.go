// Package importer reads XMI, GXL and TG files into a graph.
//
// The content decides the format, and gzip and the usual encodings are
// recognised. Nothing is ever fetched from a network.
package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// Input is a file or a stream.
type Input struct {
	// Name is the file's path. For a stream it is the name that messages, and
	// references from the other inputs, know it by.
	Name string
	// Reader, if it is set, is read in place of the file. What it refers to is
	// looked for only among the other inputs and schemas.
	Reader io.Reader
}

// Options adjust an import.
type Options struct {
	Graph       string   // the graph to create; "main" if empty
	Schemas     []Input  // Ecore, GXL or TG files that replace the inputs' own schema
	EdgeClasses []string // each "CLASS:FROM:TO": an EClass whose objects are edges, and its references to their ends
	Replace     bool     // an existing graph is dropped
	Strict      bool     // a warning is an error
	FS          fs.FS    // if set, all files are read from it alone
	MaxBytes    int64    // the limit on each unpacked file; 0 for none

	// Progress is told, often and on the caller's goroutine, how many of the inputs' bytes are read.
	Progress func(done, total int64)
}

// Summary tells what an import made.
type Summary struct {
	Format          string // "XMI", "GXL" or "TG"
	Vertices, Edges int
	Warnings        []*source.Error // the first 100, then one that counts the rest
}

// Import makes one graph of all inputs. If it fails, the transaction is as it
// was. A fault in a file is a *source.Error.
func Import(ctx context.Context, tx *txn.Tx, inputs []Input, opts Options) (*Summary, error) {
	name := cmp.Or(opts.Graph, "main")
	exists := slices.Contains(tx.Graphs(), name)
	if exists && !opts.Replace {
		return nil, fmt.Errorf("%w: %s; --replace imports over it", txn.ErrGraphExists, name)
	}
	job := load.NewJob(ctx, load.Settings{
		Tx: tx, Graph: name, Strict: opts.Strict, FS: opts.FS, MaxBytes: opts.MaxBytes, Progress: opts.Progress,
	})
	defer job.Close()

	var summary *Summary
	err := tx.Try(func() (err error) {
		if err = prepare(job, inputs, opts); err != nil {
			return err
		}
		if exists {
			if err = tx.Drop(name); err != nil {
				return err
			}
		}
		summary, err = run(job)
		return err
	})
	if err != nil && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return summary, err
}

func prepare(job *load.Job, inputs []Input, opts Options) (err error) {
	if len(inputs) == 0 {
		return errors.New("there is no file to import")
	}
	for _, text := range opts.EdgeClasses {
		parts := strings.Split(text, ":")
		if len(parts) != 3 || slices.Contains(parts, "") {
			return fmt.Errorf("the edge class %q is not of the form CLASS:FROM:TO", text)
		}
		job.EdgeClasses = append(job.EdgeClasses, load.EdgeClass{Class: parts[0], From: parts[1], To: parts[2]})
	}
	if job.Inputs, err = open(job, inputs); err != nil {
		return err
	}
	job.Schemas, err = open(job, opts.Schemas)
	return err
}

// open opens each input, but a file that is named twice only once.
func open(job *load.Job, inputs []Input) ([]*load.File, error) {
	var files []*load.File
	for _, input := range inputs {
		var f *load.File
		var err error
		if input.Reader != nil {
			f, err = job.Stream(input.Name, input.Reader)
		} else {
			f, err = job.Open(input.Name)
		}
		if err != nil {
			return nil, err
		}
		if !slices.Contains(files, f) {
			files = append(files, f)
		}
	}
	return files, nil
}

func run(job *load.Job) (*Summary, error) {
	format, err := commonFormat(job.Inputs)
	if err != nil {
		return nil, err
	}
	if err := format.load(job); err != nil {
		return nil, err
	}
	g, err := job.Finish()
	if err != nil {
		return nil, err
	}
	count := func(kind graph.ElementKind) int { return g.Count(g.Schema().Root(kind).Family()) }
	return &Summary{
		Format: format.name, Vertices: count(graph.VertexElement), Edges: count(graph.EdgeElement), Warnings: job.Warnings(),
	}, nil
}
