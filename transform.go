package tgdb

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/tgdb/tgdb/export"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// ReadScript reads a GReTL script, and the scripts that it executes.
func ReadScript(path string) (*gretl.Script, error) { return gretl.ParseFile(path) }

// ParseScript parses a GReTL script that executes no other. Errors call it
// by name.
func ParseScript(name, text string) (*gretl.Script, error) {
	return gretl.Parse(&source.Text{Name: name, Content: text}, nil)
}

// TransformOptions say how to run scripts.
type TransformOptions struct {
	Graph string

	// Into names a new graph for the scripts to build, with a schema and a
	// graph class of the given names. Without it they change Graph in place.
	Into, TargetSchema, TargetGraphClass string

	// Params are the first global variables, given as in QueryOptions.
	Params map[string]any

	Dialect     greql.Dialect
	NoOptimize  bool  // evaluate queries as they are written, and anew in each round
	MaxRounds   int   // of one Iteratively; 0 is no limit
	MemoryLimit int64 // of one query, in bytes; 0 is the DB's
	Sandbox     bool  // refuse the operations that read or write files

	DryRun bool // run everything, the verifiers too, and keep nothing
	Diff   bool // fill in Report.Diff
	Trace  bool // fill in Report.Steps

	Stdout, Stderr io.Writer // for SysOut and SysErr
	Progress       func(gretl.Progress)

	// BeforeRollback is called with the error of a run that has failed, while
	// the transaction still shows the graph as the run left it.
	BeforeRollback func(error)
}

// Transform runs GReTL scripts in one transaction and commits it. If that
// fails, the report holds only the steps so far.
func (db *DB) Transform(ctx context.Context, opts *TransformOptions, scripts ...*gretl.Script) (*Report, error) {
	start := time.Now()
	report := &Report{}
	err := db.Update(ctx, func(tx *Tx) (err error) {
		report, err = tx.Transform(ctx, opts, scripts...)
		return err
	})
	if err != nil {
		report = &Report{Steps: report.Steps}
	}
	report.Committed = err == nil && !report.DryRun
	report.Elapsed = time.Since(start)
	return report, err
}

// errDryRun makes Try take back a run that went well.
var errDryRun = errors.New("dry run")

// Transform runs GReTL scripts, which share their helpers and globals. The
// report covers all that the transaction has changed so far. If the run
// fails, it holds only the steps so far.
func (tx *Tx) Transform(ctx context.Context, opts *TransformOptions, scripts ...*gretl.Script) (*Report, error) {
	o := orZero(opts)
	o.MemoryLimit = cmp.Or(o.MemoryLimit, tx.db.memoryLimit)
	return tx.transform(ctx, o, describeScripts(o, scripts), func(g *txn.Graph) (*gretl.Result, error) {
		settings := o.gretl()
		var err error
		if settings.Params, err = convertParams(g, o.Params); err != nil {
			return nil, err
		}
		return gretl.Run(ctx, tx.inner, settings, scripts...)
	})
}

func (tx *Tx) transform(ctx context.Context, o TransformOptions, action string, run func(*txn.Graph) (*gretl.Result, error)) (*Report, error) {
	start := time.Now()
	report := &Report{DryRun: o.DryRun}
	err := tx.changeGraph(o.Graph, action, func(g *txn.Graph) error {
		result, err := run(g)
		if result != nil && o.Trace {
			report.Steps = result.Steps
		}
		if err == nil && o.DryRun {
			if err = tx.Verify(ctx); err != nil && o.BeforeRollback != nil {
				o.BeforeRollback(err)
			}
		}
		if err != nil {
			return err
		}
		report.Count = result.Count
		if err := report.addChanges(ctx, tx.inner.Modified(), o.Diff); err != nil || !o.DryRun {
			return err
		}
		return errDryRun
	})
	if errors.Is(err, errDryRun) {
		err = nil
	}
	report.Elapsed = time.Since(start)
	return report, err
}

func describeScripts(o TransformOptions, scripts []*gretl.Script) string {
	words := []string{"transform"}
	for _, script := range scripts {
		words = append(words, cmp.Or(script.Files()[0], script.Name()))
	}
	if o.Into != "" {
		words = append(words, "--into", o.Into)
	}
	return onGraph(strings.Join(words, " "), o.Graph)
}

func (o TransformOptions) gretl() gretl.Options {
	settings := gretl.Options{
		Graph: graphName(o.Graph), Into: o.Into, TargetSchema: o.TargetSchema, TargetGraphClass: o.TargetGraphClass,
		Dialect: o.Dialect, NoOptimize: o.NoOptimize, MaxRounds: o.MaxRounds, MemoryLimit: o.MemoryLimit,
		Trace: o.Trace, Stdout: o.Stdout, Stderr: o.Stderr, Progress: o.Progress, BeforeRollback: o.BeforeRollback,
	}
	if !o.Sandbox {
		settings.OpenGraph, settings.DrawGraph = loadGraph, drawGraph
	}
	return settings
}

// loadGraph reads a further source of a script into memory.
func loadGraph(ctx context.Context, path string) (*txn.Graph, func(), error) {
	scratch := txn.Scratch()
	if _, err := importer.Import(ctx, scratch, []importer.Input{{Name: path}}, importer.Options{Graph: DefaultGraph}); err != nil {
		scratch.Rollback()
		return nil, nil, err
	}
	g, err := scratch.Graph(DefaultGraph)
	return g, scratch.Rollback, err
}

func drawGraph(ctx context.Context, g *txn.Graph, path string) error {
	_, err := export.ToFile(ctx, g, path, "")
	return err
}
