package backend

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/source"
)

var errNotPending = errors.New("no transaction is open")

type session struct {
	local
	state *tgdb.Session
}

func (s *session) Query(ctx context.Context, w io.Writer, query *source.Text, format render.Options) error {
	return s.view(ctx, func(tx *tgdb.Tx) error {
		result, err := s.state.Query(ctx, tx, query)
		if err != nil {
			return err
		}
		return render.Value(ctx, w, result, format)
	})
}

func (s *session) Explain(ctx context.Context, w io.Writer, query *source.Text, _ render.Options) error {
	return s.view(ctx, func(tx *tgdb.Tx) error {
		plan, err := s.state.Explain(ctx, tx, query)
		if err == nil {
			_, err = fmt.Fprintln(render.SafeWriter(w), strings.TrimSuffix(plan, "\n"))
		}
		return err
	})
}

func (s *session) Transform(ctx context.Context, scripts ...*gretl.Script) (report *tgdb.Report, err error) {
	if s.pending != nil {
		return s.state.Transform(ctx, s.pending, scripts...)
	}
	start := time.Now()
	err = s.withDB(ctx, true, func(db *tgdb.DB) error {
		return db.Update(ctx, func(tx *tgdb.Tx) error {
			report, err = s.state.Transform(ctx, tx, scripts...)
			return err
		})
	})
	if err != nil {
		return nil, err
	}
	report.Committed, report.Elapsed = true, time.Since(start)
	return report, nil
}

func (s *session) Define(ctx context.Context, scripts ...*gretl.Script) error {
	return s.view(ctx, func(tx *tgdb.Tx) error {
		_, err := s.state.Transform(ctx, tx, scripts...)
		return err
	})
}

func (s *session) Graph() string { return s.state.Graph() }

func (s *session) Use(ctx context.Context, graph string) error {
	_, err := s.Schema(ctx, graph)
	if err == nil {
		s.state.Use(graph)
	}
	return err
}

func (s *session) Names(context.Context) []string { return s.state.Names() }

func (s *session) Begin(ctx context.Context) error {
	if s.pending != nil {
		return errors.New("a transaction is open already")
	}
	db, release, err := s.open(ctx, true)
	if err != nil {
		return err
	}
	tx, err := db.Begin(ctx, true)
	if err != nil {
		release()
		return err
	}
	s.pending, s.release = tx, release
	return nil
}

func (s *session) Commit(ctx context.Context) error {
	if s.pending == nil {
		return errNotPending
	}
	if err := s.pending.Verify(ctx); err != nil {
		return render.WithHint(err, "the transaction is still open")
	}
	defer s.endPending()
	return s.pending.Commit(ctx)
}

func (s *session) Rollback(context.Context) error {
	if s.pending == nil {
		return errNotPending
	}
	s.endPending()
	return nil
}

func (s *session) Pending() bool { return s.pending != nil }

func (s *session) Close() error {
	s.endPending()
	s.state.Close()
	return nil
}
