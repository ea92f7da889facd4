package greql

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/txn"
)

func evaluate(t *testing.T, g *txn.Graph, o *Options, text string) string {
	p, err := prepare(NewEnv(o), text)
	if err != nil {
		return outcome(nil, err)
	}
	return outcome(p.Eval(t.Context(), g))
}

func TestValuesAndErrors(t *testing.T) {
	g := workshop(t)
	for _, file := range []string{"values.txt", "errors.txt"} {
		for _, noOptimize := range []bool{false, true} {
			eachCase(t, file, func(input string) string { return evaluate(t, g, &Options{NoOptimize: noOptimize}, input) })
		}
	}
}

func TestWhy(t *testing.T) {
	g := workshop(t)
	for _, noOptimize := range []bool{false, true} {
		eachCase(t, "why.txt", func(input string) string {
			r := must(must(prepare(NewEnv(&Options{NoOptimize: noOptimize}), input)).Why(t.Context(), g))
			if r == nil {
				return "true"
			}
			lines := []string{strings.TrimPrefix(outcome(nil, r.At), "error: ")}
			for _, culprit := range r.Culprits {
				lines = append(lines, fmt.Sprint(culprit))
			}
			if r.More {
				lines = append(lines, "and more")
			}
			return strings.Join(lines, "\n")
		})
	}
}
