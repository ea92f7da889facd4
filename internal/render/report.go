package render

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/tgdb/tgdb"
)

// Report prints what a transformation created, changed and deleted, with its
// steps and its changed elements if it has them. As CSV it is one table: of
// the elements if they were asked for, else of the classes.
func Report(w io.Writer, r *tgdb.Report, o Options) error {
	switch {
	case o.Format == JSON || o.Format == JSONL:
		return Data(w, r)
	case o.Format == CSV && r.Diff != nil:
		return Rows(w, []string{"change", "graph", "kind", "id", "class", "field", "before", "after"}, diffRows(r.Diff), o)
	case o.Format == CSV:
		return classChanges(w, r.Classes, o)
	}
	if err := Trace(w, r.Steps, o); err != nil {
		return err
	}
	if err := diff(w, r.Diff, o); err != nil {
		return err
	}
	if len(r.Classes) > 0 {
		if err := classChanges(w, r.Classes, o); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintln(w, Outcome(r))
	return err
}

// Outcome sums a transformation up in one line.
func Outcome(r *tgdb.Report) string {
	changes := "no element was created, changed or deleted"
	if len(r.Classes) > 0 {
		changes = fmt.Sprintf("created %s, changed %s, deleted %s", elements(r.Created), elements(r.Changed), elements(r.Deleted))
	}
	switch {
	case r.DryRun:
		return "Dry run, nothing committed: " + changes + "."
	case r.Committed:
		return "Committed in " + Duration(r.Elapsed) + ": " + changes + "."
	}
	return "Pending: " + changes + "."
}

func elements(c tgdb.Counts) string {
	vertices, edges := Count(c.Vertices, "vertex", "vertices"), Count(c.Edges, "edge", "edges")
	switch {
	case c == tgdb.Counts{}:
		return "0"
	case c.Edges == 0:
		return vertices
	case c.Vertices == 0:
		return edges
	}
	return vertices + " and " + edges
}

// Duration returns a time to about three digits.
func Duration(d time.Duration) string {
	unit := time.Microsecond
	for d >= 1000*unit && unit < time.Second {
		unit *= 10
	}
	return d.Round(unit).String()
}

func classChanges(w io.Writer, classes []tgdb.ClassChanges, o Options) error {
	titles := []string{"graph", "class", "kind", "created", "changed", "deleted"}
	rows := make([][]any, len(classes))
	first := 0
	if o.Format == Table && classes[0].Graph == classes[len(classes)-1].Graph {
		first = 1
	}
	for i, c := range classes {
		rows[i] = []any{c.Graph, c.Class, c.Kind, c.Created, c.Changed, c.Deleted}[first:]
	}
	return Rows(w, titles[first:], rows, o)
}

// diff prints a line for each element, such as `~ v3: Const {value: 1 -> 2}`.
func diff(w io.Writer, changes []tgdb.ElementChange, o Options) error {
	out := newOutput(w)
	for i := 0; i < len(changes) && out.more(); i++ {
		c := changes[i]
		sign, color := "~", yellow
		switch c.Change {
		case "created":
			sign, color = "+", green
		case "deleted":
			sign, color = "-", red
		}
		line := fmt.Sprintf("%s %.1s%d: %s", sign, c.Kind, c.ID, c.Class)
		if c.Kind == "graph" {
			line = sign + " graph: " + c.Class
		}
		var fields []string
		for _, f := range c.Fields {
			if f.Before != "" && f.After != "" {
				f.Before += " -> "
			}
			fields = append(fields, f.Name+": "+f.Before+f.After)
		}
		if fields != nil {
			line += " {" + strings.Join(fields, ", ") + "}"
		}
		out.write(o.paint(color, Safe(line)) + "\n")
	}
	return out.flush()
}

func diffRows(changes []tgdb.ElementChange) (rows [][]any) {
	for _, c := range changes {
		if len(c.Fields) == 0 {
			rows = append(rows, []any{c.Change, c.Graph, c.Kind, c.ID, c.Class})
		}
		for _, f := range c.Fields {
			rows = append(rows, []any{c.Change, c.Graph, c.Kind, c.ID, c.Class, f.Name, f.Before, f.After})
		}
	}
	return rows
}

// Import prints what an import read. Only JSON holds the warnings' text.
func Import(w io.Writer, r *tgdb.ImportReport, o Options) error {
	if o.Format == JSON || o.Format == JSONL {
		return Data(w, r)
	}
	sentence := fmt.Sprintf("Imported %s and %s from %s into graph %s in %s, with %s.",
		Count(r.Vertices, "vertex", "vertices"), Count(r.Edges, "edge", "edges"), r.Format, r.Graph,
		Duration(r.Elapsed), Count(len(r.Warnings), "warning", "warnings"))
	return Summary(w, sentence, Fields{"graph": r.Graph, "format": r.Format, "vertices": r.Vertices, "edges": r.Edges, "warnings": len(r.Warnings)}, o)
}
