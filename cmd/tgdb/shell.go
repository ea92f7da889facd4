package main

import (
	"context"
	"os/signal"
	"syscall"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/shell"
)

func shellCommand() *command {
	return &command{
		name: "shell", operands: "STORE", min: 1, max: 1,
		summary: "Type queries and statements, or run them from a pipe",
		details: `".help" lists the shell's own commands. From a pipe it stops at the first error.
STORE may be the URL of a server, and --timeout holds for each statement.`,
		examples: []string{
			"tgdb shell firm.tgdb",
			"echo 'count(V{Const})' | tgdb shell firm.tgdb --format json",
		},
		common:     withGraph | withFormat | withDialect | withMemory | withTimeout,
		ownSignals: true,
		setup:      noFlags(runShell),
	}
}

func runShell(ctx context.Context, c *call) error {
	// Ctrl-C is the shell's own business: at a terminal it ends only a statement.
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	return c.withStore(func(store backend.Store) error {
		return shell.Run(ctx, store, shell.Options{
			Stdin: c.stdin, Stdout: c.stdout, Stderr: c.stderr,
			Session: tgdb.TransformOptions{Graph: c.graph, Dialect: c.dialect, MemoryLimit: c.memoryLimit()},
			Format:  c.output.Format, Timeout: c.timeout, Quiet: c.quiet,
		})
	})
}
