package tgdb

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"time"

	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/source"
)

// ImportOptions say how to read files into a graph.
type ImportOptions struct {
	Graph       string
	Schemas     []string // .ecore, GXL or TG files to take the schema from
	EdgeClasses []string // each "CLASS:FROM:TO", an EClass whose objects are edges
	Strict      bool     // refuse whatever would give a warning

	// Replace allows an import over an existing graph. The new graph takes
	// over its verifier, and those of its indexes that fit the new schema.
	Replace bool

	FS       fs.FS     // if set, all files are read from it alone
	Stdin    io.Reader // the file named "-"
	MaxBytes int64     // refuse a file that unpacks to more; 0 is no limit

	Progress func(done, total int64) // in bytes
}

// An ImportReport says what an import read.
type ImportReport struct {
	Graph    string        `json:"graph"`
	Format   string        `json:"format"` // "XMI", "GXL" or "TG"
	Vertices int           `json:"vertices"`
	Edges    int           `json:"edges"`
	Warnings []string      `json:"warnings"`
	Elapsed  time.Duration `json:"elapsed_ns"`
}

// Import reads files into a graph and commits it. See [Tx.Import].
func (db *DB) Import(ctx context.Context, opts *ImportOptions, files ...string) (*ImportReport, error) {
	start := time.Now()
	report, err := within(ctx, db.Update, func(tx *Tx) (*ImportReport, error) { return tx.Import(ctx, opts, files...) })
	if err == nil {
		report.Elapsed = time.Since(start)
	}
	return report, err
}

// Import reads XMI, GXL or TG files, which together form one graph. The
// content decides the format, and gzip is read too.
func (tx *Tx) Import(ctx context.Context, opts *ImportOptions, files ...string) (*ImportReport, error) {
	o, start := orZero(opts), time.Now()
	report := &ImportReport{Graph: graphName(o.Graph), Warnings: []string{}}
	action := "import " + strings.Join(files, " ")
	if o.Replace {
		action += " --replace"
	}
	err := tx.change(onGraph(action, o.Graph), func() error {
		kept, err := tx.settingsToKeep(report.Graph, o.Replace)
		if err != nil {
			return err
		}
		if err := tx.readFiles(ctx, o, files, report); err != nil {
			return err
		}
		return kept.apply(ctx, tx, report, o.Strict)
	})
	if err != nil {
		return nil, err
	}
	report.Elapsed = time.Since(start)
	return report, nil
}

func (tx *Tx) readFiles(ctx context.Context, o ImportOptions, files []string, report *ImportReport) error {
	summary, err := importer.Import(ctx, tx.inner, o.inputs(files), importer.Options{
		Graph: report.Graph, Schemas: o.inputs(o.Schemas), EdgeClasses: o.EdgeClasses,
		Replace: o.Replace, Strict: o.Strict, FS: o.FS, MaxBytes: o.MaxBytes, Progress: o.Progress,
	})
	if err != nil {
		return err
	}
	report.Format, report.Vertices, report.Edges = summary.Format, summary.Vertices, summary.Edges
	for _, warning := range summary.Warnings {
		report.Warnings = append(report.Warnings, strings.TrimSuffix(warning.Error()+"; "+warning.Hint, "; "))
	}
	return nil
}

func (o ImportOptions) inputs(names []string) []importer.Input {
	inputs := make([]importer.Input, len(names))
	for i, name := range names {
		inputs[i].Name = name
		if name == "-" && o.Stdin != nil {
			inputs[i] = importer.Input{Name: "stdin", Reader: o.Stdin}
		}
	}
	return inputs
}

// graphSettings are what a graph hands on to the one that replaces it.
type graphSettings struct {
	verifier storedVerifier
	indexes  []string
}

func (tx *Tx) settingsToKeep(name string, replace bool) (*graphSettings, error) {
	old, err := tx.inner.Graph(name)
	switch {
	case errors.Is(err, ErrNoGraph):
		return nil, nil
	case err != nil:
		return nil, err
	case !replace:
		return nil, &source.Error{
			File: tx.db.path, Message: fmt.Sprintf("the graph %q exists already", name), Err: ErrGraphExists,
			Hint: "--replace overwrites it, and --graph NAME adds another",
		}
	}
	return &graphSettings{readVerifier(old), indexNames(old)}, nil
}

func (s *graphSettings) apply(ctx context.Context, tx *Tx, report *ImportReport, strict bool) error {
	if s == nil {
		return nil
	}
	g, err := tx.inner.Graph(report.Graph)
	if err != nil {
		return err
	}
	for _, index := range s.indexes {
		class, attribute, err := resolveIndex(g.Schema(), index)
		switch {
		case err == nil:
			if err := g.AddIndex(ctx, class, attribute); err != nil {
				return err
			}
		case strict:
			return fmt.Errorf("the index on %s does not fit the new graph: %w", index, err)
		default:
			report.Warnings = append(report.Warnings, fmt.Sprintf("the index on %s is dropped: %v", index, err))
		}
	}
	return s.verifier.write(g)
}
