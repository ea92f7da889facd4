package tgdb_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/source"
)

func example(t *testing.T) *tgdb.DB {
	db, remove := openExample()
	t.Cleanup(remove)
	return db
}

func script(text string) *gretl.Script { return must(tgdb.ParseScript("test.gretl", text)) }

func wantAnswer(t *testing.T, db *tgdb.DB, query string, want any) {
	t.Helper()
	if got, err := db.Query(t.Context(), query, nil); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s gives %#v, want %#v: %v", query, got, want, err)
	}
}

func TestResultsArePlainGoValuesAndServeAsParameters(t *testing.T) {
	db := example(t)
	for query, want := range map[string]any{
		"undefined":                             nil,
		"tup(true, 1, 5000000000, 0.5)":         []any{true, int64(1), int64(5000000000), 0.5},
		"type(getVertex(5))":                    "Const",
		`rec(a: set("x"))`:                      map[string]any{"a": []any{"x"}},
		`map(1 -> "one")`:                       []tgdb.Entry{{Key: int64(1), Value: "one"}},
		`from i: list(1) report i as "i" end`:   []any{[]any{int64(1)}},
		"getVertex(5)":                          tgdb.Vertex{ID: 5, Type: "Const", Attributes: map[string]any{"value": int64(1)}},
		"getEdge(1)":                            tgdb.Edge{ID: 1, Type: "Dataflow", From: 2, To: 1, Attributes: map[string]any{"position": int64(-1)}},
		"path(getVertex(1), <--, getVertex(2))": tgdb.Path{Vertices: []int64{1, 2}, Edges: []int64{1}},
	} {
		wantAnswer(t, db, query, want)
		got, err := db.Query(t.Context(), "using x: x", &tgdb.QueryOptions{Params: map[string]any{"x": want}})
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("the parameter %#v comes back as %#v: %v", want, got, err)
		}
	}
}

func TestOtherGoValuesAsParameters(t *testing.T) {
	db := example(t)
	loop := []any{nil}
	loop[0] = loop
	for _, c := range []struct {
		param any
		want  string
	}{
		{[]uint8{1, 2}, "[1, 2]"},
		{struct{ B, A float32 }{1.5, 2}, "[B: 1.5, A: 2]"},
		{map[string]int{"b": 1, "a": 2}, "[a: 2, b: 1]"},
		{json.RawMessage(`{"edge": -1}`), "-e1: Dataflow"},
		{math.Inf(1), "Infinity"},
		{uint64(math.MaxUint64), "parameter x: 18446744073709551615 does not fit a Long"},
		{json.RawMessage(`{"a": 1, "a": 2}`), `parameter x: the key "a" is there twice`},
		{tgdb.Path{Vertices: []int64{1, 3}, Edges: []int64{1}}, "parameter x: edge 1 does not join the vertices 1 and 3"},
		{loop, "parameter x: it is nested deeper than the limit of 1000"},
	} {
		got, err := db.Query(t.Context(), "using x: toString(x)", &tgdb.QueryOptions{Params: map[string]any{"x": c.param}})
		if err != nil {
			got = err.Error()
		}
		if got != c.want {
			t.Errorf("a %T gives %v, want %s", c.param, got, c.want)
		}
	}
}

func TestACopyOfASharedValueObeysTheMemoryLimit(t *testing.T) {
	query := "let x0 := list(1, 2)"
	for i := range 40 {
		query += fmt.Sprintf(", x%d := list(x%d, x%d)", i+1, i, i)
	}
	query += " in x40"
	if _, err := example(t).Query(t.Context(), query, &tgdb.QueryOptions{MemoryLimit: 1 << 20}); !errors.Is(err, greql.ErrLimit) {
		t.Errorf("got %v", err)
	}
}

func TestAFailedMethodUndoesOnlyItself(t *testing.T) {
	db, ctx := example(t), t.Context()
	check(db.Update(ctx, func(tx *tgdb.Tx) error {
		must(tx.Transform(ctx, nil, script("Delete <== V{SymConst};")))
		if _, err := tx.Transform(ctx, nil, script("Delete <== V{Const}; Assert <== false;")); err == nil {
			t.Error("the assertion holds")
		}
		must(tx.Transform(ctx, &tgdb.TransformOptions{DryRun: true}, script("Delete <== V;")))
		return tx.AddIndex(ctx, "", "Const.value")
	}))
	wantAnswer(t, db, "tup(count(V{SymConst}), count(V{Const}))", []any{int64(0), int64(5)})
	if got, want := must(db.Log(ctx))[1].Command, "transform test.gretl; index add Const.value"; got != want {
		t.Errorf("the log has %q, want %q", got, want)
	}
}

func TestUpdateRollsBackAfterAPanicOrTheEndOfItsContext(t *testing.T) {
	db := example(t)
	ctx, cancel := context.WithCancel(t.Context())
	deleteThen := func(after func()) error {
		return db.Update(ctx, func(tx *tgdb.Tx) error {
			must(tx.Transform(ctx, nil, script("Delete <== V;")))
			after()
			return nil
		})
	}
	func() {
		defer func() {
			if got := recover(); got != "the caller's own" {
				t.Errorf("recovered %v", got)
			}
		}()
		check(deleteThen(func() { panic("the caller's own") }))
	}()
	if err := deleteThen(cancel); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	wantAnswer(t, db, "count(V{Const})", int64(5))
}

func TestErrorsCanBeTestedFor(t *testing.T) {
	db, ctx := example(t), t.Context()
	errorOf := func(_ any, err error) error { return err }
	for want, got := range map[error]error{
		tgdb.ErrNoGraph:     errorOf(db.Query(ctx, "1", &tgdb.QueryOptions{Graph: "absent"})),
		tgdb.ErrGraphExists: errorOf(db.Import(ctx, nil, "examples/firm/program.xmi")),
		tgdb.ErrReadOnly:    db.View(ctx, func(tx *tgdb.Tx) error { return tx.DropGraph("") }),
		tgdb.ErrNotStore:    errorOf(tgdb.Open("go.mod", &tgdb.Options{ReadOnly: true})),
		tgdb.ErrLocked:      errorOf(tgdb.Open(must(db.Info(ctx)).Path, &tgdb.Options{LockTimeout: -1})),
	} {
		if !errors.Is(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestASandboxedScriptWritesNoFile(t *testing.T) {
	db, path := example(t), filepath.Join(t.TempDir(), "graph.dot")
	draw := script(`PrintGraph "` + path + `";`)
	_, err := db.Transform(t.Context(), &tgdb.TransformOptions{Sandbox: true}, draw)
	if written, _ := filepath.Glob(path); err == nil || written != nil {
		t.Errorf("the script wrote %v: %v", written, err)
	}
	must(db.Transform(t.Context(), nil, draw))
	if written, _ := filepath.Glob(path); written == nil {
		t.Error("without the sandbox it writes nothing either")
	}
}

func TestASessionOutlastsItsTransactions(t *testing.T) {
	db, ctx := example(t), t.Context()
	session := tgdb.NewSession(nil)
	defer session.Close()
	check(db.Update(ctx, func(tx *tgdb.Tx) error {
		_, err := session.Transform(ctx, tx, script("big := getVertex(9); twice() := using c: 2 * c.value;"))
		return err
	}))
	check(db.View(ctx, func(tx *tgdb.Tx) error {
		if got := must(session.Query(ctx, tx, &source.Text{Content: "twice(big)"})); got.Int() != 80 {
			t.Errorf("got %v", got)
		}
		return nil
	}))
}
