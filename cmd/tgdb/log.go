package main

import (
	"context"

	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
)

func logCommand() *command {
	return &command{
		name: "log", operands: "STORE", min: 1, max: 1,
		summary:  "List the latest commits, oldest first",
		examples: []string{"tgdb log model.tgdb"},
		common:   withFormat | withTimeout,
		setup: noFlags(func(ctx context.Context, c *call) error {
			return c.withStore(func(store backend.Store) error {
				log, err := store.Log(ctx)
				if err != nil {
					return err
				}
				return render.Log(c.stdout, log, c.output)
			})
		}),
	}
}
