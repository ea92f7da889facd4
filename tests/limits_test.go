package tests

import (
	"fmt"
	"strings"
	"testing"
)

// capped runs the binary in 2 GB of address space. The tests' --timeout caps
// its time: a run that reaches it names no limit.
var capped = invocation{Ulimit: "-v 2097152"}

func TestQueriesPastALimitAreRefusedUnderAMemoryCap(t *testing.T) {
	store := programStore(t)
	const deep = 100_000
	for name, c := range map[string]struct{ query, limit string }{
		"parentheses": {strings.Repeat("(", deep) + "1" + strings.Repeat(")", deep), "nest"},
		"lists":       {strings.Repeat("list(", deep) + "1" + strings.Repeat(")", deep), "nest"},
		"negations":   {strings.Repeat("not (", deep) + "true" + strings.Repeat(")", deep), "nest"},
		"paths":       {"firstVertex() " + strings.Repeat("(", deep) + "-->" + strings.Repeat(")*", deep), "nest"},
		"range":       {"list(1..2000000000)", "memory"},
		"product":     {"from a, b, c: list(1..2000) report a, b, c end", "memory"},
		"set":         {"from a, b: list(1..100000) reportSet rec(a: a, b: b) end", "memory"},
		"doubling":    {doubling(40), "memory"},
	} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && c.limit == "memory" {
				t.Skip("filling memory takes long")
			}
			capped.run(t, "query", store, "--file", writeFile(t, "q.greql", c.query), "--timeout", "1m").expect(t, 1, "q.greql:1:", c.limit, "limit")
		})
	}
}

// doubling returns a short query for a string of 2ⁿ letters.
func doubling(n int) string {
	query := `let s0 := "x"`
	for i := range n {
		query += fmt.Sprintf(", s%d := s%d ++ s%d", i+1, i, i)
	}
	return fmt.Sprintf("%s in s%d", query, n)
}

func TestScriptsPastALimitAreRefusedUnderAMemoryCap(t *testing.T) {
	store := programStore(t)
	defer staysUnchanged(t, store)()
	for name, c := range map[string]struct{ statements, limit string }{
		"recursion": {"f() := using n: f(n + 1) + 1;\nx := f(0);", "deep"},
		"loops":     {strings.Repeat("Iteratively ", 100_000) + addOne + strings.Repeat(";", 100_000), "nest"},
		"values":    {"x := 1;\nIteratively x := list(x);" + addOne + ";", "nested"},
		"includes":  {`ExecuteTransformation "script.gretl";`, "itself"},
	} {
		t.Run(name, func(t *testing.T) {
			capped.run(t, "transform", store, writeScript(t, addOne+c.statements), "--timeout", "1m").expect(t, 1, "script.gretl:", c.limit)
		})
	}
}

func TestFlagsLimitAQuery(t *testing.T) {
	store := programStore(t)
	const large = "from a, b: list(1..500) report a, b end"
	run(t, "query", store, large, "--max-memory", "1MB").expect(t, 1, "memory", "limit")
	wantAnswer(t, store, "count("+large+")", "250000")
	run(t, "query", store, "exists a, b, c: list(1..10000) @ a * b * c = 0 - a", "--timeout", "100ms", "--no-optimize").expect(t, 1, "timed out")
	run(t, "query", store, "using x: x", "--param", "x="+strings.Repeat("[", 2000)+strings.Repeat("]", 2000)).expect(t, 1, "limit of 1000")
}
