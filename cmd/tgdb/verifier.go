package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/render"
)

func verifierCommand() *command {
	return &command{
		name: "verifier", operands: "STORE [SCRIPT | --remove]", min: 1, max: 2,
		summary: "Show, attach or remove the script that every write to a graph must pass",
		details: `The store keeps a copy of the script and of those that it executes. Its assertions
must hold now, and it must change nothing.`,
		examples: []string{"tgdb verifier firm.tgdb verifier.gretl", "tgdb verifier firm.tgdb --remove"},
		common:   withGraph | withFormat | withDialect | withMemory | withTimeout,
		setup: func(flags *pflag.FlagSet) action {
			remove := flags.Bool("remove", false, "remove the graph's verifier")
			return func(ctx context.Context, c *call) error {
				switch given := len(c.args) == 2; {
				case given && *remove:
					return usageError("give a SCRIPT or --remove, not both")
				case given:
					return attachVerifier(ctx, c)
				case *remove:
					return removeVerifier(ctx, c)
				}
				return showVerifier(ctx, c)
			}
		},
	}
}

func attachVerifier(ctx context.Context, c *call) error {
	script, err := c.readScript(ctx, c.args[1])
	if err != nil {
		return err
	}
	err = c.update(ctx, func(tx *tgdb.Tx) error { return tx.SetVerifier(ctx, c.graph, script, c.dialect) })
	if render.ExitCode(err) == render.ExitAssertion {
		return render.WithHint(err, "the verifier was not attached")
	}
	if err == nil {
		c.done(render.Fields{"graph": c.graph, "verifier": c.args[1]}, "Every write to graph %s must now pass %s.", c.graph, c.args[1])
	}
	return err
}

func removeVerifier(ctx context.Context, c *call) error {
	err := c.update(ctx, func(tx *tgdb.Tx) error { return tx.RemoveVerifier(c.graph) })
	if err == nil {
		c.done(render.Fields{"graph": c.graph, "verifier": nil}, "Graph %s has no verifier now.", c.graph)
	}
	return err
}

func showVerifier(ctx context.Context, c *call) error {
	info, err := c.info(ctx, c.graph)
	if err != nil {
		return err
	}
	return c.list("script", info.Graphs[0].Verifier, "Graph "+c.graph+" has no verifier.")
}
