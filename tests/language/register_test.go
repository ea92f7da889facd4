package language

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
)

var (
	errOwn  = errors.New("my own error")
	tickets atomic.Int32
)

func constant(context.Context, []graph.Value) (graph.Value, error) { return graph.Integer(1), nil }

// registerOnce lets the tests run several times in one process.
var registerOnce = sync.OnceValue(func() error {
	return errors.Join(
		greql.RegisterFunction(greql.Function{
			Name: "gather", Aliases: []string{"gathered"}, MinArgs: 1, MaxArgs: -1, Pure: true,
			Call: func(_ context.Context, args []graph.Value) (graph.Value, error) { return graph.List(args...), nil },
		}),
		greql.RegisterFunction(greql.Function{
			Name: "ticket",
			Call: func(context.Context, []graph.Value) (graph.Value, error) { return graph.Integer(tickets.Add(1)), nil },
		}),
		greql.RegisterFunction(greql.Function{
			Name: "misbehave", MaxArgs: 1,
			Call: func(_ context.Context, args []graph.Value) (graph.Value, error) { return args[0], errOwn },
		}))
})

func TestRegisteredFunctions(t *testing.T) {
	if err := registerOnce(); err != nil {
		t.Fatal(err)
	}
	tx := workshop(t)
	for i, rule := range []string{
		`from x: list(1, 2) report gathered(x, -x) end ==> [[1, -1], [2, -2]]`,
		`gather(1, undefined) ==> undefined`,
		`gather() ==> error 1:1: gather takes at least 1 argument, not 0`,
		`count(from x: list(1..5) reportSet ticket() end) ==> 5`,
		`1 + misbehave(1) ==> error 1:5: my own error`,
		`misbehave() ==> error 1:1: the function misbehave panicked: ...`,
	} {
		checkRule(t, tx, "main", fmt.Sprint("rule ", i), rule)
	}
	if _, err := tx.Query(t.Context(), `misbehave(1)`, nil); !errors.Is(err, errOwn) {
		t.Errorf("%v does not wrap the function's error", err)
	}
	if f, ok := greql.LookupFunction("gathered"); !ok || f.Name != "gather" || f.Call == nil || !f.Pure {
		t.Errorf("LookupFunction gives %+v", f)
	}
}

func TestRefusedRegistrations(t *testing.T) {
	for want, f := range map[string]greql.Function{
		"there is already a function avg":                      {Name: "fresh", Aliases: []string{"avg"}, Call: constant},
		`"from" cannot be the name of a function`:              {Name: "from", Call: constant},
		`"a b" cannot be the name of a function`:               {Name: "a b", Call: constant},
		`"" cannot be the name of a function`:                  {Call: constant},
		"the function fresh has no Call":                       {Name: "fresh"},
		"the function fresh cannot take from 1 to 0 arguments": {Name: "fresh", MinArgs: 1, Call: constant},
	} {
		if err := greql.RegisterFunction(f); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, ok := greql.LookupFunction("fresh"); ok {
		t.Error("a refused function is in the table")
	}
}
