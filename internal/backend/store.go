package backend

import (
	"context"
	"io"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/render"
)

type store struct{ local }

func (s *store) Query(ctx context.Context, w io.Writer, query string, o *tgdb.QueryOptions, format render.Options) error {
	return s.view(ctx, func(tx *tgdb.Tx) error {
		result, err := tx.Query(ctx, query, o)
		if err != nil {
			return err
		}
		return render.Value(ctx, w, result, format)
	})
}

func (s *store) Explain(ctx context.Context, w io.Writer, query string, o *tgdb.QueryOptions, format render.Options) error {
	return s.view(ctx, func(tx *tgdb.Tx) error {
		plan, err := tx.Explain(ctx, query, o)
		if err != nil {
			return err
		}
		return render.Plan(w, plan, format)
	})
}

func (s *store) Transform(ctx context.Context, o *tgdb.TransformOptions, scripts ...*gretl.Script) (report *tgdb.Report, err error) {
	err = s.withDB(ctx, true, func(db *tgdb.DB) error {
		report, err = db.Transform(ctx, o, scripts...)
		return err
	})
	return report, err
}

func (s *store) NewSession(_ context.Context, o *tgdb.TransformOptions) (Session, error) {
	return &session{local{open: s.open}, tgdb.NewSession(o)}, nil
}

func (s *store) Log(ctx context.Context) (log []tgdb.Commit, err error) {
	err = s.withDB(ctx, false, func(db *tgdb.DB) error {
		log, err = db.Log(ctx)
		return err
	})
	return log, err
}

func (s *store) Backup(ctx context.Context, path string) error {
	return s.withDB(ctx, false, func(db *tgdb.DB) error { return db.Backup(ctx, path) })
}

func (s *store) WriteBackup(ctx context.Context, w io.Writer) error {
	return s.withDB(ctx, false, func(db *tgdb.DB) error { return db.WriteBackup(ctx, w) })
}

func (*store) Close() error { return nil }
