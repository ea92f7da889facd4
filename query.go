package tgdb

import (
	"cmp"
	"context"
	"io"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// QueryOptions say how to run a query.
type QueryOptions struct {
	Graph string
	File  string // the query's name in errors

	// Params are the values for the query's "using". Each is a graph.Value, a
	// value of a type that DB.Query returns, or any other Boolean, number,
	// string, slice or map with string keys, which makes a record. A struct or
	// a json.RawMessage is read in the JSON encoding of results.
	Params map[string]any

	Dialect     greql.Dialect
	NoOptimize  bool      // evaluate the query as it is written
	MemoryLimit int64     // in bytes; 0 is the DB's
	Log         io.Writer // for GReQL's log()
}

// Query evaluates a GReQL query on the latest commit. Its result is a copy
// that outlasts the snapshot, made of these types:
//
//	nil                      undefined
//	bool, int64, float64     Boolean; Integer and Long; Double
//	string                   String, enum constant, class
//	[]any                    list, set, tuple; a table as a list of rows
//	map[string]any           record
//	[]Entry                  map
//	Vertex, Edge, Path
//
// [Tx.Query] makes no copy, and keeps a table's titles.
func (db *DB) Query(ctx context.Context, query string, opts *QueryOptions) (any, error) {
	return within(ctx, db.View, func(tx *Tx) (any, error) {
		v, err := tx.Query(ctx, query, opts)
		if err != nil {
			return nil, err
		}
		return copyResult(ctx, v, cmp.Or(orZero(opts).MemoryLimit, db.memoryLimit))
	})
}

// Query evaluates a GReQL query. The vertices and edges in its result are
// valid until the transaction ends.
func (tx *Tx) Query(ctx context.Context, query string, opts *QueryOptions) (graph.Value, error) {
	return try(tx, func() (graph.Value, error) {
		program, g, err := tx.prepare(query, orZero(opts))
		if err != nil {
			return graph.Value{}, err
		}
		return program.Eval(ctx, g)
	})
}

// Explain evaluates a query, and returns its plan with the rows and time of
// each step.
func (tx *Tx) Explain(ctx context.Context, query string, opts *QueryOptions) (*greql.Plan, error) {
	return try(tx, func() (*greql.Plan, error) {
		program, g, err := tx.prepare(query, orZero(opts))
		if err != nil {
			return nil, err
		}
		_, plan, err := program.Explain(ctx, g)
		return plan, err
	})
}

func (tx *Tx) prepare(query string, o QueryOptions) (*greql.Program, *txn.Graph, error) {
	parsed, err := greql.Parse(&source.Text{Name: cmp.Or(o.File, "query"), Content: query}, o.Dialect)
	if err != nil {
		return nil, nil, err
	}
	g, err := tx.graph(o.Graph)
	if err != nil {
		return nil, nil, err
	}
	params, err := convertParams(g, o.Params)
	if err != nil {
		return nil, nil, err
	}
	env := greql.NewEnv(&greql.Options{NoOptimize: o.NoOptimize, MemoryLimit: cmp.Or(o.MemoryLimit, tx.db.memoryLimit), Log: o.Log})
	for name, v := range params {
		env.SetParam(name, v)
	}
	return env.Prepare(parsed), g, nil
}
