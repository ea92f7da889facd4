package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/export"
	"github.com/tgdb/tgdb/internal/backend"
)

func exportCommand() *command {
	return &command{
		name: "export", operands: "STORE OUT", min: 2, max: 2,
		summary: "Write a graph as XMI, GXL, TG, GraphML, DOT or SVG",
		details: `The extension of OUT decides the format, and a further .gz packs it. "-" is
standard output, and needs --format. A failed export leaves an existing file as it was.`,
		examples: []string{
			"tgdb export model.tgdb result.xmi",
			"tgdb export model.tgdb - --format dot | dot -Tpdf > model.pdf",
		},
		common: withGraph | withTimeout,
		setup: func(flags *pflag.FlagSet) action {
			format := flags.String("format", "", "write in this `FORMAT`: "+strings.Join(export.Formats(), ", "))
			return func(ctx context.Context, c *call) error { return runExport(ctx, c, strings.ToLower(*format)) }
		},
	}
}

func runExport(ctx context.Context, c *call, format string) error {
	out, choices := c.args[1], strings.Join(export.Formats(), ", ")
	if format != "" && !slices.Contains(export.Formats(), format) {
		return usageError("unknown format %q: choose one of %s", format, choices)
	}
	if _, err := export.FormatOf(out); format == "" && err != nil {
		return usageError("%q does not tell the format: give --format with one of %s", out, choices)
	}
	o := &tgdb.ExportOptions{Graph: c.graph, Format: format, Warn: c.warn}
	return c.withStore(func(store backend.Store) error {
		if out == "-" {
			return store.Export(ctx, c.data(), o)
		}
		return store.ExportFile(ctx, out, o)
	})
}
