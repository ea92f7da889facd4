package server

import (
	"errors"
	"path/filepath"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/server/explorer"
	"github.com/tgdb/tgdb/internal/server/wire"
	"github.com/tgdb/tgdb/txn"
)

func (c *call) exploreOverview() (any, error) {
	info, err := c.db.Info(c.ctx)
	if err != nil {
		return nil, err
	}
	graphs, operations := []string{}, []string{}
	for _, g := range info.Graphs {
		graphs = append(graphs, g.Name)
	}
	for _, operation := range gretl.Operations() {
		operations = append(operations, operation.Name)
	}
	return map[string]any{
		"store": filepath.Base(info.Path), "read_only": c.config.ReadOnly, "graphs": graphs,
		"keywords": greql.Keywords(), "operations": operations,
	}, nil
}

// viewGraph makes an answer from a snapshot of one graph.
func (c *call) viewGraph(name string, read func(*tgdb.Tx, *txn.Graph) (any, error)) (answer any, err error) {
	err = c.db.View(c.ctx, func(tx *tgdb.Tx) error {
		g, err := tx.Graph(name)
		if err == nil {
			answer, err = read(tx, g)
		}
		return err
	})
	return answer, err
}

func (c *call) exploreQuery() (any, error) {
	var request struct {
		wire.Settings
		Query string `json:"query"`
	}
	if err := c.decode(&request); err != nil {
		return nil, err
	}
	options, err := c.queryOptions(request.Settings)
	if err != nil {
		return nil, err
	}
	return c.viewGraph(request.Graph, func(tx *tgdb.Tx, g *txn.Graph) (any, error) {
		result, err := tx.Query(c.ctx, request.Query, options)
		if err != nil {
			return nil, err
		}
		return explorer.OfResult(g, result), nil
	})
}

func (c *call) exploreNeighbours() (any, error) {
	var request struct {
		Graph     string  `json:"graph"`
		Vertex    int64   `json:"vertex"`
		Direction string  `json:"direction"`
		Offset    int     `json:"offset"`
		Drawn     []int64 `json:"drawn"`
	}
	if err := c.decode(&request); err != nil {
		return nil, err
	}
	direction, ok := map[string]graph.Direction{"out": graph.Out, "in": graph.In}[request.Direction]
	if !ok {
		return nil, refuse(wire.BadRequest, "the direction must be out or in")
	}
	return c.viewGraph(request.Graph, func(_ *tgdb.Tx, g *txn.Graph) (any, error) {
		vertex := g.ByID(graph.VertexElement, request.Vertex)
		if vertex == 0 {
			return nil, refuse(wire.NotFound, "the graph has no vertex %d", request.Vertex).hinting("if it was deleted meanwhile, run the query again")
		}
		return explorer.Neighbours(g, vertex.Vertex(), direction, request.Offset, request.Drawn), nil
	})
}

// A trial is a script from the explorer, which is first previewed and then committed.
type trial struct {
	wire.Settings
	wire.Source
	Revision uint64 `json:"revision"` // for the commit: that of the preview
}

// beginTrial starts the transaction for a trial, and returns the number of the commit that it builds on.
func (c *call) beginTrial(use func(tx *tgdb.Tx, t trial, o *tgdb.TransformOptions, script *gretl.Script, revision uint64) (any, error)) (any, error) {
	var t trial
	if err := c.decode(&t); err != nil {
		return nil, err
	}
	script, err := parseSource(t.Source)
	if err != nil {
		return nil, err
	}
	options, err := c.transformOptions(wire.ScriptSettings{Settings: t.Settings}, func() *reply { return c.reply })
	if err != nil {
		return nil, err
	}
	tx, err := c.db.Begin(c.ctx, true)
	if err != nil {
		return nil, err
	}
	defer tx.Rollback()
	// No other commit can come between this and ours, as we are the writer.
	commits, err := c.db.Log(c.ctx)
	if err != nil {
		return nil, err
	}
	var revision uint64
	if len(commits) > 0 {
		revision = commits[len(commits)-1].Number
	}
	return use(tx, t, options, script, revision)
}

type previewAnswer struct {
	explorer.Preview
	Revision uint64      `json:"revision"`
	Output   string      `json:"output"`
	Error    *wire.Error `json:"error,omitempty"`
}

// explorePreview runs a script and the verifier, and draws what they leave
// before it is rolled back. A failed assertion is part of the answer.
func (c *call) explorePreview() (any, error) {
	return c.beginTrial(func(tx *tgdb.Tx, t trial, options *tgdb.TransformOptions, script *gretl.Script, revision uint64) (any, error) {
		g, err := tx.Graph(t.Graph)
		if err != nil {
			return nil, err
		}
		answer := previewAnswer{Revision: revision}
		drawFailure := func(err error) {
			if failed, ok := errors.AsType[*tgdb.AssertionError](err); ok {
				answer.Preview, answer.Error = explorer.OfChanges(g, failed.Culprits), c.describe(err)
			}
		}
		options.BeforeRollback = drawFailure
		err = tx.Try(func() error {
			if _, err := tx.Transform(c.ctx, options, script); err != nil {
				return err
			}
			if err := tx.Verify(c.ctx); err != nil {
				drawFailure(err)
				return err
			}
			answer.Preview = explorer.OfChanges(g, nil)
			return nil
		})
		if err != nil && answer.Error == nil {
			return nil, err
		}
		answer.Output = c.reply.printed.String() + c.reply.logged.String()
		return answer, nil
	})
}

// exploreCommit runs a script for good, provided that it will do what its preview showed.
func (c *call) exploreCommit() (any, error) {
	return c.beginTrial(func(tx *tgdb.Tx, t trial, options *tgdb.TransformOptions, script *gretl.Script, revision uint64) (any, error) {
		if t.Revision != revision {
			return nil, refuse(wire.Stale, "the store has changed since the dry run").hinting("nothing was committed; try the dry run again")
		}
		report, err := tx.Transform(c.ctx, options, script)
		if err != nil {
			return nil, err
		}
		report.Committed = true
		return report, tx.Commit(c.ctx)
	})
}
