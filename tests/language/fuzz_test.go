package language

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
)

func addRules(f *testing.F) {
	files, _ := filepath.Glob("testdata/*.txt")
	for _, file := range files {
		for line := range strings.Lines(readFile(f, file)) {
			if query, _, ok := strings.Cut(line, " ==> "); ok && len(query) < 150 {
				f.Add(query)
			}
		}
	}
}

// FuzzQuery demands of any text that its tokens lie in order, that it gives a value or an error with
// a place, and that the optimiser changes no value.
func FuzzQuery(f *testing.F) {
	addRules(f)
	g, err := workshop(f).Graph(tgdb.DefaultGraph)
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		checkTokens(t, text)
		query, err := greql.Parse(&source.Text{Name: "query", Content: text}, greql.Dialect(len(text)%2))
		if err != nil {
			checkPlaced(t, err)
			return
		}
		eval := func(opts *greql.Options, limit time.Duration) (graph.Value, error) {
			ctx, cancel := context.WithTimeout(t.Context(), limit)
			defer cancel()
			value, err := greql.NewEnv(opts).Prepare(query).Eval(ctx, g)
			if err != nil && ctx.Err() == nil {
				checkPlaced(t, err)
			}
			return value, err
		}
		want, wantErr := eval(&greql.Options{NoOptimize: true, MemoryLimit: 4 << 20}, 100*time.Millisecond)
		got, err := eval(&greql.Options{MemoryLimit: 64 << 20}, 200*time.Millisecond)
		if wantErr == nil && !errors.Is(err, context.DeadlineExceeded) && (err != nil || shown(got) != shown(want)) {
			t.Fatalf("got %s, %v, and unoptimised %s", shown(got), err, shown(want))
		}
	})
}

// shown cuts a text form short, since values that share their parts can be vast.
func shown(v graph.Value) string { return string(v.AppendString(nil, 10_000)) }

func checkTokens(t *testing.T, text string) {
	end := 0
	for _, token := range greql.Tokens(text) {
		if token.Start < end || token.End <= token.Start || token.End > len(text) {
			t.Fatalf("the token %+v follows byte %d", token, end)
		}
		end = token.End
	}
	if end := greql.QueryEnd(text, 0); end < 0 || end > len(text) {
		t.Fatalf("the query ends at byte %d", end)
	}
}

func checkPlaced(t *testing.T, err error) {
	if placed, ok := errors.AsType[*source.Error](err); !ok || placed.Line < 1 || strings.Contains(placed.Message, "internal error") {
		t.Fatalf("%v is no fault of the query with a place", err)
	}
}
