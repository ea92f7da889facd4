package language

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/source"
)

type conformanceCase struct {
	ID, Graph, Query string
	Bindings         map[string]json.RawMessage
	Expect           json.RawMessage
	Error, Unordered bool
}

// legalHere has the cases that JGraLab refuses and tgdb's additions allow, with their results.
var legalHere = map[string]string{
	"literal/undefined-02": `null`,
	"binding/import-08":    `[{"vertex":31},{"vertex":30},{"vertex":33}]`,
	"binding/import-11":    `[{"vertex":1},{"vertex":7},{"vertex":2},{"vertex":9},{"vertex":5},{"vertex":15}]`,
}

func TestConformance(t *testing.T) {
	tx, listed := begin(t), 0
	for line := range strings.Lines(readFile(t, testenv.Shared(t, "greql", "cases.jsonl"))) {
		var c conformanceCase
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		if expect, ok := legalHere[c.ID]; ok && c.Error {
			c.Error, c.Expect, listed = false, json.RawMessage(expect), listed+1
		}
		opts := tgdb.QueryOptions{Graph: strings.TrimSuffix(path.Base(c.Graph), ".tg"), Dialect: greql.JGraLab8, Params: map[string]any{}}
		for name, value := range c.Bindings {
			opts.Params[name] = value
		}
		load(t, tx, opts.Graph, testenv.Shared(t, "greql", c.Graph))
		for _, opts.NoOptimize = range []bool{false, true} {
			c.check(t, tx, &opts)
		}
	}
	if listed != len(legalHere) {
		t.Errorf("only %d of the %d cases listed as legal are error cases", listed, len(legalHere))
	}
}

func (c *conformanceCase) check(t *testing.T, tx *tgdb.Tx, opts *tgdb.QueryOptions) {
	value, err := tx.Query(t.Context(), c.Query, opts)
	var placed *source.Error
	switch {
	case c.Error && errors.As(err, &placed) && placed.Line > 0:
	case err != nil:
		t.Errorf("%s (NoOptimize %v): %s\n%v", c.ID, opts.NoOptimize, c.Query, err)
	case c.Error:
		t.Errorf("%s (NoOptimize %v): %s\ngot %s, want an error", c.ID, opts.NoOptimize, c.Query, value)
	default:
		got := render.AppendJSON(nil, value)
		if !sameJSON(decode(t, got), decode(t, c.Expect), c.Unordered) {
			t.Errorf("%s (NoOptimize %v): %s\ngot  %s\nwant %s", c.ID, opts.NoOptimize, c.Query, got, c.Expect)
		}
	}
}

func decode(t *testing.T, text []byte) (value any) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

// sameJSON allows the further keys that tgdb gives an element.
func sameJSON(got, want any, unordered bool) bool {
	switch want := want.(type) {
	case json.Number:
		got, ok := got.(json.Number)
		return ok && sameNumber(got, want)
	case []any:
		got, ok := got.([]any)
		return ok && sameArray(got, want, unordered)
	case map[string]any:
		got, ok := got.(map[string]any)
		for key := range want {
			value, has := got[key]
			ok = ok && has && sameJSON(value, want[key], false)
		}
		return ok && (len(got) == len(want) || want["vertex"] != nil || want["edge"] != nil)
	default:
		return got == want
	}
}

// sameNumber also demands that a Double is written as one.
func sameNumber(got, want json.Number) bool {
	if !strings.ContainsAny(string(got), ".eE") || !strings.ContainsAny(string(want), ".eE") {
		return got == want
	}
	g, _ := got.Float64()
	w, _ := want.Float64()
	return math.Abs(g-w) <= 1e-12*math.Abs(w) && math.Signbit(g) == math.Signbit(w)
}

func sameArray(got, want []any, unordered bool) bool {
	rest := slices.Clone(got)
	for _, w := range want {
		i := slices.IndexFunc(rest, func(g any) bool { return sameJSON(g, w, false) })
		if i < 0 || i > 0 && !unordered {
			return false
		}
		rest = slices.Delete(rest, i, i+1)
	}
	return len(rest) == 0
}
