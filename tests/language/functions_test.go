package language

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
)

// builtIn leaves out what tests have registered.
func builtIn() (functions []greql.Function) {
	for _, f := range greql.Functions() {
		if f.Call == nil {
			functions = append(functions, f)
		}
	}
	return functions
}

func TestFunctionExamples(t *testing.T) {
	tx := workshop(t)
	for _, f := range builtIn() {
		if f.Help == "" || len(f.Signatures) == 0 {
			t.Errorf("%s lacks its help or signature", f.Name)
		}
		for _, noOptimize := range []bool{false, true} {
			if got := outcome(t, tx, f.Example, &tgdb.QueryOptions{NoOptimize: noOptimize}); got != f.Result {
				t.Errorf("%s: %s\ngot  %s\nwant %s", f.Name, f.Example, got, f.Result)
			}
		}
	}
}

// samples has a value of each kind, and some awkward ones.
const samples = `list(undefined, true, 0, -1, 2147483647, 5000000000, NaN, "", "name", getVertex(1), getEdge(-2), thisGraph(),
	type(getVertex(1)), list(), list(0, undefined), V, E, tup(tup(1), 2), map(1 -> 2), rec(name: 1),
	from x: list(1, 2) report x as "x" end, path(getVertex(1), -->*, getVertex(1)), path(getVertex(1), -->+, getVertex(4)),
	getVertex(10) :-) -->, getVertex(1) :-) <->*, edgeTypeSubgraph{Knows}(), (-->+))`

// TestFunctionsTakeAnything calls each function with every combination of samples. It must give a
// value or an error of its own, and the same with and without the optimiser.
func TestFunctionsTakeAnything(t *testing.T) {
	g, err := workshop(t).Graph("main")
	if err != nil {
		t.Fatal(err)
	}
	envs := []*greql.Env{greql.NewEnv(nil), greql.NewEnv(&greql.Options{NoOptimize: true})}
	values, err := envs[0].Prepare(parse(t, samples)).Eval(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range builtIn() {
		for n := f.MinArgs; n <= f.MaxArgs && (n < 3 || !testing.Short()); n++ {
			names := []string{"a", "b", "c"}[:n]
			query := parse(t, f.Name+"("+strings.Join(names, ", ")+")")
			optimised, plain := envs[0].Prepare(query, names...), envs[1].Prepare(query, names...)
			eachTuple(values.Items(), make([]graph.Value, 0, n), func(args []graph.Value) {
				got, err := optimised.Eval(t.Context(), g, args...)
				want, wantErr := plain.Eval(t.Context(), g, args...)
				if !got.Equal(want) || (err == nil) != (wantErr == nil) || err != nil && strings.Contains(err.Error(), "internal error") {
					t.Fatalf("%s%s gives %s, %v, and unoptimised %s, %v", f.Name, graph.Tuple(args...), got, err, want, wantErr)
				}
			})
		}
	}
}

// eachTuple fills the capacity of args in every way.
func eachTuple(values, args []graph.Value, visit func([]graph.Value)) {
	if len(args) == cap(args) {
		visit(args)
		return
	}
	for _, v := range values {
		eachTuple(values, append(args, v), visit)
	}
}

// doubled returns a query that applies a step, in which x is the value so far, to a seed many times.
func doubled(seed, step, last string) string {
	var definitions strings.Builder
	for i := range 40 {
		fmt.Fprintf(&definitions, ", x%d := %s", i+1, strings.ReplaceAll(step, "x", fmt.Sprint("x", i)))
	}
	return "let x0 := " + seed + definitions.String() + " in " + strings.ReplaceAll(last, "x", "x40")
}

func TestFunctionsHeedTheMemoryLimit(t *testing.T) {
	tx := workshop(t)
	for _, query := range []string{
		`list(1..2000000000)`,
		doubled(`"ab"`, `x ++ x`, `length(x)`),
		doubled(`list(1)`, `x ++ x`, `count(x)`),
		doubled(`"aa"`, `replace(x, "a", x)`, `length(x)`),
		doubled(`list(1)`, `list(x, x)`, `toString(x)`),
		doubled(`"a"`, `join(list(1..1000), x)`, `length(x)`),
		doubled(`path(getVertex(1), -->+, getVertex(1))`, `pathConcat(x, x)`, `pathLength(x)`),
		`count(split(join(list(1..1000), join(list(1..1000), "")), ""))`,
	} {
		if _, err := tx.Query(t.Context(), query, &tgdb.QueryOptions{MemoryLimit: 32 << 20}); !errors.Is(err, greql.ErrLimit) {
			t.Errorf("%.60s: %v", query, err)
		}
	}
}

func TestFunctionsCanBeCancelled(t *testing.T) {
	tx := workshop(t)
	for _, query := range []string{
		`let l := list(1..300000) in forall i: l @ count(sort(l ++ list(i))) > 0`,
		`let l := list(1..300000) in forall i: l @ not contains(l, -i)`,
		doubled(`list(1)`, `list(x, x)`, `typeSet(x)`),
		`"aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa" =~ "(a+)+\\1b"`,
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		if _, err := tx.Query(ctx, query, nil); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%.60s: %v", query, err)
		}
		cancel()
	}
}

func TestLog(t *testing.T) {
	var log strings.Builder
	const query = `from x: list(1, 2, 3) with x < 3 report twice + twice, log("raw", "\u001b[2J\n") end where twice := log("x", x), unused := log("no", 0)`
	outcome(t, workshop(t), query, &tgdb.QueryOptions{Log: &log})
	if want := "x: 1\nraw: \\x1b[2J\\n\nx: 2\nraw: \\x1b[2J\\n\n"; log.String() != want {
		t.Errorf("got %q, want %q", log.String(), want)
	}
}
