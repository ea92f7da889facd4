package main

import (
	"context"
	"strings"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/render"
)

func indexCommand() *command {
	return &command{
		name: "index", operands: "STORE [add|drop Class.attribute]", min: 1, max: 3,
		summary:  "List, add or drop attribute indexes",
		details:  "An index covers the class and its subclasses. Queries use it for equality and ranges.",
		examples: []string{"tgdb index firm.tgdb add Const.value", "tgdb index firm.tgdb"},
		common:   withGraph | withFormat | withMemory | withTimeout,
		setup:    noFlags(runIndex),
	}
}

func runIndex(ctx context.Context, c *call) (err error) {
	switch args := c.args[1:]; {
	case len(args) == 0 || len(args) == 1 && args[0] == "list":
		return listIndexes(ctx, c)
	case len(args) == 2 && !strings.Contains(args[1], "."):
		return usageError("%q is not of the form Class.attribute", args[1])
	case len(args) == 2 && args[0] == "add":
		if err = c.update(ctx, func(tx *tgdb.Tx) error { return tx.AddIndex(ctx, c.graph, args[1]) }); err == nil {
			c.done(render.Fields{"graph": c.graph, "added": args[1]}, "%s is indexed.", args[1])
		}
	case len(args) == 2 && args[0] == "drop":
		if err = c.update(ctx, func(tx *tgdb.Tx) error { return tx.DropIndex(c.graph, args[1]) }); err == nil {
			c.done(render.Fields{"graph": c.graph, "dropped": args[1]}, "Dropped the index on %s.", args[1])
		}
	default:
		return usageError(`want "add Class.attribute" or "drop Class.attribute" after the store`)
	}
	return err
}

func listIndexes(ctx context.Context, c *call) error {
	info, err := c.info(ctx, c.graph)
	if err != nil {
		return err
	}
	return c.list("index", info.Graphs[0].Indexes, "Graph "+c.graph+" has no attribute index.")
}

// list prints one column of names, or tells people that there are none.
func (c *call) list(title string, names []string, none string) error {
	if len(names) == 0 && c.output.Format == render.Table {
		return render.Summary(c.stdout, none, nil, c.output)
	}
	rows := make([][]any, len(names))
	for i, name := range names {
		rows[i] = []any{name}
	}
	return render.Rows(c.stdout, []string{title}, rows, c.output)
}
