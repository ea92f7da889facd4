package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
)

func infoCommand() *command {
	return &command{
		name: "info", operands: "STORE", min: 1, max: 1,
		summary:  "Describe a store's graphs, and count their elements by class",
		examples: []string{"tgdb info model.tgdb", "tgdb info model.tgdb --graph other --format json"},
		common:   withFormat | withTimeout,
		setup: func(flags *pflag.FlagSet) action {
			name := flags.StringP("graph", "g", "", "describe only the graph of this `NAME`")
			return func(ctx context.Context, c *call) error {
				info, err := c.info(ctx, *name)
				if err != nil {
					return err
				}
				return render.Info(c.stdout, info, c.output)
			}
		},
	}
}

// info describes the store with one of its graphs, or for "" with all.
func (c *call) info(ctx context.Context, graph string) (info *tgdb.Info, err error) {
	err = c.withStore(func(store backend.Store) error {
		if info, err = store.Info(ctx); err != nil || graph == "" {
			return err
		}
		info.Graphs = slices.DeleteFunc(info.Graphs, func(g tgdb.GraphInfo) bool { return g.Name != graph })
		if len(info.Graphs) > 0 {
			return nil
		}
		_, err = store.Schema(ctx, graph) // for its message, which suggests a name
		return cmp.Or(err, fmt.Errorf("%w: %s", tgdb.ErrNoGraph, graph))
	})
	return info, err
}
