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

func (*store) Close() error { return nil }
