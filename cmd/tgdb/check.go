package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
)

func checkCommand() *command {
	return &command{
		name: "check", operands: "STORE", min: 1, max: 1,
		summary: "Verify a store's pages, checksums, records and indexes",
		details: "Damage exits with 5, and a broken multiplicity or constraint with 3.",
		examples: []string{
			"tgdb check model.tgdb",
			"tgdb check model.tgdb --constraints",
			"tgdb check model.tgdb --repair",
		},
		common: withFormat | withDialect | withMemory | withTimeout,
		setup: func(flags *pflag.FlagSet) action {
			var k check
			flags.BoolVar(&k.constraints, "constraints", false, "test the schemas' multiplicities and constraints too")
			flags.StringVarP(&k.graph, "graph", "g", "", "with --constraints, test only the graph of this `NAME`")
			flags.BoolVar(&k.repair, "repair", false, "first rebuild every index from the records")
			return k.run
		},
	}
}

type check struct {
	constraints, repair bool
	graph               string
}

func (k *check) run(ctx context.Context, c *call) error {
	if k.repair {
		err := backend.AwaitLock(ctx, c.wait, func(wait time.Duration) error {
			return tgdb.Repair(ctx, c.args[0], &tgdb.Options{LockTimeout: wait, Warn: c.warn})
		})
		if errors.Is(err, tgdb.ErrDamaged) {
			return render.WithHint(err, "this cannot be rebuilt: restore a backup")
		} else if err != nil {
			return err
		}
	}
	return c.withDB(ctx, true, func(db *tgdb.DB) error { return k.verify(ctx, c, db) })
}

func (k *check) verify(ctx context.Context, c *call, db *tgdb.DB) error {
	problems := db.Check(ctx)
	if err := ctx.Err(); err != nil && len(problems) > 0 {
		return err
	}
	if len(problems) > 0 {
		return k.reportDamage(c, problems)
	}
	if k.constraints {
		return k.checkConstraints(ctx, c, db)
	}
	c.done(render.Fields{"ok": true}, "%s is ok.", c.args[0])
	return nil
}

func (k *check) reportDamage(c *call, problems []error) error {
	for _, problem := range problems {
		render.Error(c.stderr, problem, render.For(c.stderr))
	}
	code := render.ExitCode(errors.Join(problems...))
	if code == render.ExitDamaged && !k.repair {
		fmt.Fprintln(c.stderr, "--repair mends all but the graphs' own records; for those, restore a backup.")
	}
	if c.output.Format != render.Table {
		c.done(render.Fields{"ok": false, "problems": len(problems)}, "")
	}
	return exitStatus(code)
}

func (k *check) checkConstraints(ctx context.Context, c *call, db *tgdb.DB) error {
	var violations []tgdb.Violation
	err := db.View(ctx, func(tx *tgdb.Tx) error {
		graphs := tx.Graphs()
		if k.graph != "" {
			graphs = []string{k.graph}
		}
		for _, name := range graphs {
			found, err := tx.CheckConstraints(ctx, &tgdb.QueryOptions{Graph: name, Dialect: c.dialect})
			if err != nil {
				return err
			}
			violations = append(violations, found...)
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case violations == nil:
		c.done(render.Fields{"ok": true}, "%s is ok, and every multiplicity and constraint holds.", c.args[0])
		return nil
	}
	if err := render.Violations(c.stdout, violations, c.output); err != nil {
		return err
	}
	broken := render.Count(len(violations), "multiplicity or constraint is broken", "multiplicities or constraints are broken")
	return &render.Fault{Message: broken, Exit: render.ExitAssertion}
}
