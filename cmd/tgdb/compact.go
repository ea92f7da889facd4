package main

import (
	"context"
	"time"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
)

func compactCommand() *command {
	return &command{
		name: "compact", operands: "STORE", min: 1, max: 1,
		summary:  "Give a store's free space back to the file system",
		details:  "It needs room for a second copy of the store while it runs.",
		examples: []string{"tgdb compact model.tgdb", "tgdb compact model.tgdb --forget-history"},
		common:   withFormat | withTimeout,
		setup: func(flags *pflag.FlagSet) action {
			forget := flags.Bool("forget-history", false, "drop the log too, and the old data that undo needs")
			return func(ctx context.Context, c *call) error {
				return backend.AwaitLock(ctx, c.wait, func(wait time.Duration) error {
					return runCompact(ctx, c, &tgdb.CompactOptions{ForgetHistory: *forget, LockTimeout: wait, Warn: c.warn})
				})
			}
		},
	}
}

func runCompact(ctx context.Context, c *call, o *tgdb.CompactOptions) error {
	sizes, err := tgdb.Compact(ctx, c.args[0], o)
	if err != nil {
		return err
	}
	advice := ""
	if sizes.History > sizes.After/4 {
		advice = " --forget-history would free " + render.Size(sizes.History) + " more."
	}
	c.done(render.Fields{"before": sizes.Before, "after": sizes.After, "history": sizes.History},
		"Compacted %s from %s to %s.%s", c.args[0], render.Size(sizes.Before), render.Size(sizes.After), advice)
	return nil
}
