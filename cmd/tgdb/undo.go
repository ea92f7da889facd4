package main

import (
	"context"
	"fmt"

	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/storage"
)

func undoCommand() *command {
	return &command{
		name: "undo", operands: "STORE", min: 1, max: 1,
		summary:  "Take back the latest commit",
		details:  fmt.Sprintf("Each further undo takes back the commit before, up to %d in a row.", storage.UndoDepth),
		examples: []string{"tgdb undo model.tgdb"},
		common:   withFormat | withTimeout,
		setup: noFlags(func(ctx context.Context, c *call) error {
			return c.withStore(func(store backend.Store) error {
				undone, err := store.Undo(ctx)
				if err == nil {
					c.announce(func() error { return render.Undo(c.stdout, undone, c.output) })
				}
				return err
			})
		}),
	}
}
