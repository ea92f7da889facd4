package main

import (
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/source"
)

func queryCommand() *command {
	return &command{
		name: "query", operands: "STORE QUERY", min: 1, max: 2,
		summary: "Evaluate a GReQL query",
		details: `STORE may be the URL of a server. Put "--" before a query that starts with a dash.`,
		examples: []string{
			`tgdb query firm.tgdb 'from c: V{Const} report id(c) as "id", c.value as "value" end'`,
			`tgdb query firm.tgdb 'using n: from c: V{Const} with c.value > n reportSet c end' --param n=5`,
			"tgdb query firm.tgdb --file blocks.greql --format json",
		},
		common: withGraph | withFormat | withDialect | withMemory | withTimeout,
		setup: func(flags *pflag.FlagSet) action {
			var q query
			flags.StringVarP(&q.file, "file", "f", "", "read the query from this `FILE`, or for - from standard input")
			q.options.Params = paramFlag(flags, "give a variable of \"using\" its value, as `NAME=JSON`; may be repeated")
			flags.BoolVar(&q.explain, "explain", false, "print the plan, with each step's rows and time, in place of the result")
			flags.BoolVar(&q.options.NoOptimize, "no-optimize", false, "evaluate the query as it is written")
			return q.run
		},
	}
}

type query struct {
	file    string
	explain bool
	options tgdb.QueryOptions
}

func (q *query) run(ctx context.Context, c *call) error {
	text, err := q.text(ctx, c)
	if err != nil {
		return err
	}
	if text.Warning != "" {
		c.warn(text.Warning)
	}
	o := &q.options
	o.Graph, o.File, o.Dialect, o.MemoryLimit, o.Log = c.graph, text.Name, c.dialect, c.memoryLimit(), render.SafeWriter(c.stderr)
	err = c.withStore(func(store backend.Store) error {
		if q.explain {
			return store.Explain(ctx, c.stdout, text.Content, o, c.output)
		}
		return store.Query(ctx, c.stdout, text.Content, o, c.output)
	})
	if err != nil && render.Describe(err).Line > 0 {
		return render.WithHint(err, q.mixUp(text.Content, c.dialect))
	}
	return err
}

// mixUp says what a failed query was probably meant as, or returns "".
func (q *query) mixUp(text string, dialect greql.Dialect) string {
	if info, err := os.Stat(text); err == nil && info.Mode().IsRegular() {
		return "to run the query in this file, put --file before its name"
	}
	if _, err := greql.Parse(&source.Text{Content: text}, dialect); err != nil && gretl.IsStatement(text) {
		return `this is GReTL, which "tgdb transform" and "tgdb shell" run`
	}
	if len(q.options.Params) > 0 && !strings.Contains(text, "using") {
		names := slices.Sorted(maps.Keys(q.options.Params))
		return fmt.Sprintf(`to see its parameters, the query must start with "using %s:"`, strings.Join(names, ", "))
	}
	return ""
}

func (q *query) text(ctx context.Context, c *call) (*source.Text, error) {
	switch given := len(c.args) == 2; {
	case given && q.file != "":
		return nil, usageError("give a QUERY or --file, not both")
	case q.file != "":
		return c.readText(ctx, q.file)
	case !given:
		return nil, usageError("QUERY is missing")
	case c.args[1] == "-":
		return c.readText(ctx, "-")
	}
	return source.Decode("query", []byte(c.args[1]))
}
