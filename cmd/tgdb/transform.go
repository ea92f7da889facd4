package main

import (
	"context"
	"errors"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
)

func transformCommand() *command {
	return &command{
		name: "transform", operands: "STORE SCRIPT...", min: 2, max: many,
		summary: "Run GReTL scripts in one transaction",
		details: `An error, a failed assertion, a time-out or Ctrl-C rolls everything back.
STORE may be the URL of a server, and a SCRIPT "-" is standard input.`,
		examples: []string{
			"tgdb transform firm.tgdb constant-folding.gretl instruction-selection.gretl",
			"tgdb transform firm.tgdb constant-folding.gretl --dry-run --diff",
			"tgdb transform model.tgdb to-tables.gretl --into tables --target-schema db.Tables",
		},
		common: withGraph | withFormat | withDialect | withMemory | withTimeout,
		setup: func(flags *pflag.FlagSet) action {
			var o tgdb.TransformOptions
			flags.BoolVar(&o.DryRun, "dry-run", false, "run everything, print the changes and commit nothing")
			flags.BoolVar(&o.Diff, "diff", false, "print the changes element by element too")
			flags.BoolVar(&o.Trace, "trace", false, "print the rounds, matches, skips and time of each operation")
			flags.IntVar(&o.MaxRounds, "max-rounds", 0, "fail if an Iteratively needs more than `N` rounds")
			flags.BoolVar(&o.NoOptimize, "no-optimize", false, "evaluate queries as they are written, and in full in each round")
			o.Params = paramFlag(flags, "define a global variable, as `NAME=JSON`; may be repeated")
			flags.StringVar(&o.Into, "into", "", "build this new `GRAPH`, and leave the source as it is")
			flags.StringVar(&o.TargetSchema, "target-schema", "", "with --into, the qualified `NAME` of the new schema")
			flags.StringVar(&o.TargetGraphClass, "target-graph-class", "", "with --into, the `NAME` of the new graph class")
			return func(ctx context.Context, c *call) error { return runTransform(ctx, c, &o) }
		},
	}
}

func runTransform(ctx context.Context, c *call, o *tgdb.TransformOptions) error {
	if o.Into == "" && o.TargetSchema+o.TargetGraphClass != "" {
		return usageError("--target-schema and --target-graph-class need --into")
	}
	if o.MaxRounds < 0 {
		return usageError("--max-rounds cannot be negative")
	}
	scripts := make([]*gretl.Script, len(c.args)-1)
	for i, path := range c.args[1:] {
		var err error
		if scripts[i], err = c.readScript(ctx, path); err != nil {
			return err
		}
	}
	progress := c.progress()
	o.Graph, o.Dialect, o.MemoryLimit, o.Progress = c.graph, c.dialect, c.memoryLimit(), progress.Script()
	o.Stdout, o.Stderr = progress.Above(render.SafeWriter(c.stdout)), progress.Above(render.SafeWriter(c.stderr))
	if c.output.Format != render.Table {
		o.Stdout = o.Stderr // a program reads standard output
	}
	return c.withStore(func(store backend.Store) error {
		report, err := store.Transform(ctx, o, scripts...)
		progress.Clear()
		outliveClosedPipes()
		if report != nil && (err != nil || c.output.Format == render.CSV) {
			_ = render.Trace(c.stderr, report.Steps, render.For(c.stderr))
		}
		if _, failed := errors.AsType[*tgdb.AssertionError](err); failed || errors.Is(err, gretl.ErrMaxRounds) {
			return render.WithHint(err, "the transformation was rolled back")
		}
		if err != nil {
			return err
		}
		c.quiet = c.quiet && !o.Trace && !o.Diff && !o.DryRun // these ask for the report
		c.announce(func() error { return render.Report(c.stdout, report, c.output) })
		return nil
	})
}
