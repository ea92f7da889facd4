package greql

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/tgdb/tgdb/graph"
)

func TestLimits(t *testing.T) {
	g := workshop(t)
	const many = 100_000
	for query, want := range map[string]string{
		strings.Repeat("(", many) + "1" + strings.Repeat(")", many): "nested deeper",
		"1" + strings.Repeat(" + 1", many):                          "nested deeper",
		"V[0]" + strings.Repeat(".name", many):                      "nested deeper",
		"V[0] -->^100000000":                                        "limit of 100000 steps",
		"f() := using n: f(n + 1)\nf(0)":                            "f is called 10000 levels deep",
		"list(1..2000000000)":                                       "memory limit of 4 MiB",
		"from i: list(1..2000000000) with i < 0 report i end":       "memory limit",
		"from a, b, c: list(1..2000) report a end":                  "memory limit",
		"from a, b: list(1..2000) reportSet tup(a, b) end":          "memory limit",
		"from a: list(1..2000) reportMap a -> list(a..3000) end":    "memory limit",
		"f() := using s: f(s ++ s)\nf('x')":                         "memory limit",
	} {
		for _, noOptimize := range []bool{false, true} {
			p, err := prepare(NewEnv(&Options{NoOptimize: noOptimize, MemoryLimit: 4 << 20}), query)
			if err == nil {
				_, err = p.Eval(t.Context(), g)
			}
			if !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), want) {
				t.Errorf("%.60s gives %v, want %q", query, err, want)
			}
		}
	}
}

func TestGarbageDoesNotCountAsMemory(t *testing.T) {
	query := "sum(from i: list(1..1000) report count(list(i..i + 999) ++ list(1)) end)"
	for _, noOptimize := range []bool{false, true} {
		if got := evaluate(t, workshop(t), &Options{NoOptimize: noOptimize, MemoryLimit: 1 << 20}, query); got != "1001000" {
			t.Errorf("got %s", got)
		}
	}
}

// Definitions and helpers that use one another twice stand for expressions of exponential size.
func TestSharedDefinitionsStayShared(t *testing.T) {
	var definitions, helpers strings.Builder
	for i := range 60 {
		next := strings.Repeat("x", i+2)
		definitions.WriteString(next + " := " + next[1:] + " and " + next[1:] + ", ")
		helpers.WriteString(next + "() := using n: n > 0 ? " + next[1:] + "(n) : " + next[1:] + "(-n)\n")
	}
	last := strings.Repeat("x", 61)
	for _, query := range []string{
		"exists p: V{Person} @ let " + definitions.String() + "x := p.age > 0 in " + last + " and true",
		"x() := using n: true\n" + helpers.String() + last + "(1)",
	} {
		if got := evaluate(t, workshop(t), nil, query); got != "true" {
			t.Errorf("got %s", got)
		}
	}
}

func TestCancellation(t *testing.T) {
	g, cause := workshop(t), errors.New("enough")
	for _, query := range []string{
		"forall a, b, c: list(1..30000) @ a + b + c > 0",
		"f() := using n: n = 0 ? 1 : f(n - 1) + f(n - 1)\nf(100)",
		"from a: list(1..10), b: V with (exists c, d, e: list(1..30000) @ a + c + d + e < 0) report 1 end",
	} {
		rounds := NewRounds(g)
		for _, r := range []*Rounds{nil, rounds} {
			ctx, cancel := context.WithTimeoutCause(t.Context(), 10*time.Millisecond, cause)
			_, err := r.Eval(ctx, must(prepare(NewEnv(nil), query)), g)
			if cancel(); !errors.Is(err, cause) {
				t.Errorf("%s gives %v", query, err)
			}
		}
		rounds.Close()
	}
}

func TestLongLoopsKeepTheirOrderAndTheirFirstError(t *testing.T) {
	g := workshop(t)
	for _, query := range []string{
		"from i: list(1..40000) with i % 3 = 0 report i * i end",
		"from i: list(1..40000) reportSet i * i % 5003 end",
		"from i: list(1..40000) reportMap i % 1009 -> i end",
		"from i: list(1..40000), j: list(1..3) reportSetN 30001: i + j end",
		"from i: list(1..40000) reportListN 30000: 1 % (30001 - i) end",
		"from i: list(1..40000) report i < 30000 ? i : error('at ' ++ i) end",
		"exists! i: list(1..40000) @ i % 39999 = 1",
		"count(from i: list(1..300), j: list(1..300) with i * 2 = j report 1 end)",
	} {
		if got, want := evaluate(t, g, nil, query), evaluate(t, g, &Options{NoOptimize: true}, query); got != want {
			t.Errorf("%s\n got %.200s\nwant %.200s", query, got, want)
		}
	}
}

func TestRoundsOutliveTheirRecords(t *testing.T) {
	for _, limit := range []int64{8 << 10, 64 << 10} { // too little for one evaluation, and for many rounds
		e, people, _ := chain(t, 400)
		env, rounds := NewEnv(&Options{MemoryLimit: limit}), NewRounds(e.Graph)
		p := must(prepare(env, "count(from p: V{Person} with p.age < 0 and degree(p) > 0 report p end)"))
		for round := range 200 {
			if got := must(rounds.Eval(t.Context(), p, e.Graph)); got.Int() != int64(round) {
				t.Fatalf("round %d gives %s", round, got)
			}
			for i, v := range people[round : round+30] {
				e.set(v.Element(), "age", graph.Int(int64(i*round-1+i)))
			}
		}
		if rounds.Close(); rounds.unwatched[p] != (limit == 8<<10) {
			t.Errorf("with %d bytes, unwatched is %t", limit, rounds.unwatched[p])
		}
	}
}
