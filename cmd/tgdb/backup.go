package main

import (
	"context"

	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/remote"
	"github.com/tgdb/tgdb/internal/render"
)

func backupCommand() *command {
	return &command{
		name: "backup", operands: "STORE COPY", min: 2, max: 2,
		summary:  "Write a checked, consistent copy of a store",
		details:  `The copy is a store itself, and replaces COPY only once it is whole. "-" is standard output.`,
		examples: []string{"tgdb backup model.tgdb monday.tgdb", "tgdb backup model.tgdb - | gzip > monday.tgdb.gz"},
		common:   withFormat | withTimeout,
		setup: noFlags(func(ctx context.Context, c *call) error {
			return c.withStore(func(store backend.Store) error {
				target := c.args[1]
				if target == "-" && render.IsTerminal(c.stdout) {
					return usageError("a store is not text: send standard output to a file or a pipe")
				} else if target == "-" {
					return store.WriteBackup(ctx, c.stdout)
				}
				err := store.Backup(ctx, target)
				if err == nil {
					c.done(render.Fields{"copy": target}, "Copied %s to %s.", remote.WithoutToken(c.args[0]), target)
				}
				return err
			})
		}),
	}
}
