package render

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
)

// Trace prints the rounds, matches, skips and time of each operation of a run.
func Trace(w io.Writer, steps []gretl.Step, o Options) error {
	if len(steps) == 0 {
		return nil
	}
	rows := make([][]any, len(steps))
	for i, s := range steps {
		var rounds any
		if s.Rounds > 0 {
			rounds = s.Rounds
		}
		rows[i] = []any{indent(s.Depth) + s.Operation, place(s.File, s.Line), s.Calls, rounds, s.Matches, s.Applied, s.Skipped, Duration(s.Elapsed)}
	}
	return Rows(w, []string{"operation", "place", "calls", "rounds", "matches", "applied", "skipped", "time"}, rows, o)
}

func indent(depth int) string { return strings.Repeat("  ", depth) }

func place(file string, line int) string { return fmt.Sprintf("%s:%d", filepath.Base(file), line) }

// Plan prints a query's plan, with the rows and time of each step.
func Plan(w io.Writer, plan *greql.Plan, o Options) error {
	switch o.Format {
	case JSON, JSONL:
		return Data(w, plan)
	case CSV:
		return Rows(w, []string{"depth", "step", "runs", "rows", "time_ns"}, planRows(nil, plan, 0), o)
	}
	_, err := fmt.Fprintln(SafeWriter(w), strings.TrimSuffix(plan.String(), "\n"))
	return err
}

func planRows(rows [][]any, plan *greql.Plan, depth int) [][]any {
	rows = append(rows, []any{depth, plan.Step, plan.Runs, plan.Rows, plan.Time.Nanoseconds()})
	for _, step := range plan.Steps {
		rows = planRows(rows, step, depth+1)
	}
	return rows
}

// Script returns a function that shows how far a script has come. It is nil if
// there is no terminal.
func (p *Progress) Script() func(gretl.Progress) {
	if p.width == 0 {
		return nil
	}
	return func(at gretl.Progress) {
		if !p.isDue() {
			return
		}
		text := at.Operation + " at " + place(at.File, at.Line)
		if at.Round > 0 {
			text += ", round " + groupDigits(at.Round)
		}
		p.draw(text + ", " + groupDigits(at.Applied) + " applied")
	}
}
