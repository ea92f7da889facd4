package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/internal/server/wire"
	"github.com/tgdb/tgdb/storage"
)

// A store runs each call in a transaction of its own.
type store struct{ graphs }

func (s *store) Query(ctx context.Context, w io.Writer, query string, o *tgdb.QueryOptions, format render.Options) error {
	return s.evaluate(ctx, w, wire.Query{Query: query}, orZero(o), format)
}

func (s *store) Explain(ctx context.Context, w io.Writer, query string, o *tgdb.QueryOptions, format render.Options) error {
	return s.evaluate(ctx, w, wire.Query{Query: query, Explain: true}, orZero(o), format)
}

func (s *store) evaluate(ctx context.Context, w io.Writer, request wire.Query, o tgdb.QueryOptions, format render.Options) error {
	params, err := encodeParams(o.Params)
	if err != nil {
		return err
	}
	request.File = o.File
	request.Settings = wire.Settings{Graph: o.Graph, Params: params, Dialect: o.Dialect.String(), NoOptimize: o.NoOptimize, MaxMemory: o.MemoryLimit}
	return s.query(ctx, request, format, w, o.Log)
}

func (s *store) Transform(ctx context.Context, o *tgdb.TransformOptions, scripts ...*gretl.Script) (*tgdb.Report, error) {
	settings, err := scriptSettings(orZero(o))
	if err != nil {
		return &tgdb.Report{}, err
	}
	return s.transform(ctx, settings, orZero(o), scripts)
}

func (s *store) Log(ctx context.Context) ([]tgdb.Commit, error) {
	var log wire.Log
	err := s.do(ctx, exchange{method: http.MethodGet, path: "log", result: &log})
	return log.Commits, err
}

func (s *store) Backup(ctx context.Context, path string) error {
	return storage.WriteAtomically(path, func(w io.Writer) error { return s.WriteBackup(ctx, w) })
}

func (s *store) WriteBackup(ctx context.Context, w io.Writer) error {
	return s.do(ctx, exchange{method: http.MethodGet, path: "backup", output: w})
}

func (s *store) Close() error {
	s.client.http.CloseIdleConnections()
	return nil
}

func (g *graphs) query(ctx context.Context, request wire.Query, format render.Options, output, log io.Writer) error {
	request.Format, request.Color, request.Width, request.MaxRows = format.Format.String(), format.Color, format.Width, format.MaxRows
	return g.do(ctx, exchange{method: http.MethodPost, path: "query", json: request, output: output, log: log})
}

// transform takes from o only where the scripts' output goes. Like the
// library's, its report holds the steps so far if the run fails.
func (g *graphs) transform(ctx context.Context, settings wire.ScriptSettings, o tgdb.TransformOptions, scripts []*gretl.Script) (*tgdb.Report, error) {
	request := wire.Transform{ScriptSettings: settings, Bundles: bundles(scripts)}
	report := &tgdb.Report{}
	err := g.do(ctx, exchange{
		method: http.MethodPost, path: "transform", json: request, commits: true,
		output: o.Stdout, log: o.Stderr, progress: o.Progress, result: report,
	})
	if failure, ok := errors.AsType[*wire.Error](err); ok {
		report.Steps = failure.Steps
	}
	return report, err
}

func bundles(scripts []*gretl.Script) (packed [][]byte) {
	for _, script := range scripts {
		packed = append(packed, script.Bundle())
	}
	return packed
}

func scriptSettings(o tgdb.TransformOptions) (wire.ScriptSettings, error) {
	params, err := encodeParams(o.Params)
	return wire.ScriptSettings{
		Settings: wire.Settings{Graph: o.Graph, Params: params, Dialect: o.Dialect.String(), NoOptimize: o.NoOptimize, MaxMemory: o.MemoryLimit},
		Into:     o.Into, TargetSchema: o.TargetSchema, TargetGraphClass: o.TargetGraphClass,
		MaxRounds: o.MaxRounds, DryRun: o.DryRun, Diff: o.Diff, Trace: o.Trace,
	}, err
}

func encodeParams(params map[string]any) (map[string]json.RawMessage, error) {
	encoded := map[string]json.RawMessage{}
	for name, value := range params {
		var err error
		if encoded[name], err = json.Marshal(value); err != nil {
			return nil, fmt.Errorf("parameter %s: %w", name, err)
		}
	}
	return encoded, nil
}

func orZero[T any](options *T) T {
	if options == nil {
		return *new(T)
	}
	return *options
}
