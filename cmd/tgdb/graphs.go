package main

import (
	"context"
	"slices"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/render"
)

func graphsCommand() *command {
	return &command{
		name: "graphs", operands: "STORE [rename OLD NEW | drop NAME]", min: 1, max: 4,
		summary: "List, rename or drop graphs",
		details: `"tgdb undo" brings a dropped graph back.`,
		examples: []string{
			"tgdb graphs model.tgdb",
			"tgdb graphs model.tgdb rename main original",
			"tgdb graphs model.tgdb drop original",
		},
		common: withFormat | withMemory | withTimeout,
		setup:  noFlags(runGraphs),
	}
}

func runGraphs(ctx context.Context, c *call) (err error) {
	switch args := c.args[1:]; {
	case len(args) == 0 || len(args) == 1 && args[0] == "list":
		return listGraphs(ctx, c)
	case slices.Contains(args, ""):
		return usageError("a graph's name cannot be empty")
	case len(args) == 3 && args[0] == "rename":
		if err = c.update(ctx, func(tx *tgdb.Tx) error { return tx.RenameGraph(args[1], args[2]) }); err == nil {
			c.done(render.Fields{"renamed": args[1], "to": args[2]}, "Renamed graph %s to %s.", args[1], args[2])
		}
	case len(args) == 2 && args[0] == "drop":
		if err = c.update(ctx, func(tx *tgdb.Tx) error { return tx.DropGraph(args[1]) }); err == nil {
			c.done(render.Fields{"dropped": args[1]}, "Dropped graph %s.", args[1])
		}
	default:
		return usageError(`want "rename OLD NEW" or "drop NAME" after the store`)
	}
	return err
}

func listGraphs(ctx context.Context, c *call) error {
	info, err := c.info(ctx, "")
	if err != nil {
		return err
	}
	var rows [][]any
	for _, g := range info.Graphs {
		rows = append(rows, []any{g.Name, g.Schema, g.Vertices, g.Edges})
	}
	return render.Rows(c.stdout, []string{"name", "schema", "vertices", "edges"}, rows, c.output)
}
