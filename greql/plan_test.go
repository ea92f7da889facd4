package greql

import (
	"fmt"
	"strings"
	"testing"
)

func TestPlans(t *testing.T) {
	g := workshop(t)
	must(0, g.AddIndex(t.Context(), g.Schema().Class("Person"), "name"))
	must(0, g.AddIndex(t.Context(), g.Schema().Class("Knows"), "since"))
	eachCase(t, "plans.txt", func(input string) string {
		v, plan, err := must(prepare(NewEnv(nil), input)).Explain(t.Context(), g)
		if want := evaluate(t, g, &Options{NoOptimize: true}, input); outcome(v, err) != want {
			t.Fatalf("%s\ngives %s, and as written %s", input, outcome(v, err), want)
		}
		var text strings.Builder
		for _, step := range plan.Steps {
			writeSteps(&text, step, 0)
		}
		return text.String() + "= " + v.String()
	})
}

func writeSteps(text *strings.Builder, p *Plan, depth int) {
	fmt.Fprintf(text, "%s%s [%d in %d]\n", strings.Repeat("  ", depth), p.Step, p.Rows, p.Runs)
	for _, step := range p.Steps {
		writeSteps(text, step, depth+1)
	}
}
