package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
)

func importCommand() *command {
	return &command{
		name: "import", operands: "STORE FILE...", min: 2, max: many,
		summary: "Read XMI, GXL or TG files into a graph",
		details: `The files form one graph, and "-" is standard input. Their content decides the
format; gzip is read too. The store is created if it does not exist.`,
		examples: []string{
			"tgdb import model.tgdb model.xmi",
			"tgdb import model.tgdb other.xmi --graph other --schema metamodel.ecore",
			"tgdb import model.tgdb network.xmi --replace --edge-class Link:source:target",
		},
		common: withGraph | withFormat | withMemory | withTimeout,
		setup: func(flags *pflag.FlagSet) action {
			var o tgdb.ImportOptions
			flags.StringArrayVar(&o.Schemas, "schema", nil, "take the schema from this .ecore, GXL or TG `FILE`; may be repeated")
			flags.StringArrayVar(&o.EdgeClasses, "edge-class", nil, "make edges of an EClass's objects, given as `CLASS:FROM:TO`; may be repeated")
			flags.BoolVar(&o.Replace, "replace", false, "overwrite the graph if it exists, keeping its verifier and indexes")
			flags.BoolVar(&o.Strict, "strict", false, "refuse whatever would give a warning")
			return func(ctx context.Context, c *call) error { return runImport(ctx, c, &o) }
		},
	}
}

func runImport(ctx context.Context, c *call, o *tgdb.ImportOptions) error {
	for _, class := range o.EdgeClasses {
		if parts := strings.Split(class, ":"); len(parts) != 3 || slices.Contains(parts, "") {
			return usageError("--edge-class %q is not of the form CLASS:FROM:TO", class)
		}
	}
	files, progress := c.args[1:], c.progress()
	o.Graph, o.Progress, c.create = c.graph, progress.Bytes("importing"), true
	if slices.Contains(files, "-") || slices.Contains(o.Schemas, "-") {
		o.Stdin = c.input(ctx)
	}
	return c.withStore(func(store backend.Store) error {
		report, err := store.Import(ctx, o, files...)
		progress.Clear()
		if err != nil {
			return err
		}
		outliveClosedPipes()
		for _, warning := range report.Warnings {
			c.warn(warning)
		}
		c.announce(func() error { return render.Import(c.stdout, report, c.output) })
		return nil
	})
}
