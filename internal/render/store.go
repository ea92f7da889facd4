package render

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/tgdb/tgdb"
)

// Info prints a store's graphs, and counts the elements of their classes. The
// table leaves out the classes that have none.
func Info(w io.Writer, info *tgdb.Info, o Options) error {
	switch o.Format {
	case JSON, JSONL:
		return Data(w, info)
	case CSV:
		var rows [][]any
		for _, g := range info.Graphs {
			for _, c := range g.Classes {
				rows = append(rows, []any{g.Name, c.Name, c.Kind, c.Count})
			}
		}
		return Rows(w, []string{"graph", "class", "kind", "count"}, rows, o)
	}
	_, err := fmt.Fprintf(w, "Store %s: %s\n", Safe(info.Path), Size(info.Size))
	for i := 0; i < len(info.Graphs) && err == nil; i++ {
		err = graphInfo(w, info.Graphs[i], o)
	}
	return err
}

func graphInfo(w io.Writer, g tgdb.GraphInfo, o Options) error {
	var rows [][]any
	for _, kind := range []string{"vertex", "edge"} {
		for _, c := range g.Classes {
			if c.Kind == kind && c.Count > 0 {
				rows = append(rows, []any{c.Name, c.Kind, c.Count})
			}
		}
	}
	text := fmt.Sprintf("\nGraph %s: %s, %s\nSchema %s: %s, %d in use\n", o.paint(bold, Safe(g.Name)),
		Count(g.Vertices, "vertex", "vertices"), Count(g.Edges, "edge", "edges"),
		Safe(g.Schema), Count(len(g.Classes), "class", "classes"), len(rows))
	if len(g.Indexes) > 0 {
		text += "Indexes: " + Safe(strings.Join(g.Indexes, ", ")) + "\n"
	}
	if len(g.Verifier) > 0 {
		text += "Verifier: " + Safe(strings.Join(g.Verifier, ", ")) + "\n"
	}
	if _, err := io.WriteString(w, text); err != nil || rows == nil {
		return err
	}
	return Rows(w, []string{"class", "kind", "count"}, rows, o)
}

// Log prints commits.
func Log(w io.Writer, log []tgdb.Commit, o Options) error {
	undone := map[uint64]bool{}
	for _, c := range log {
		undone[c.Undoes] = true
	}
	rows := make([][]any, len(log))
	for i, c := range log {
		var undoes any
		if c.Undoes > 0 {
			undoes = c.Undoes
		}
		rows[i] = []any{c.Number, c.Time.Format(time.RFC3339), c.Command, c.Created, c.Changed, c.Deleted, undoes, c.Undoable}
		if o.Format != Table {
			continue
		}
		rows[i] = rows[i][:6]
		if c.Undoes > 0 {
			rows[i][2] = fmt.Sprintf("%s of %d", c.Command, c.Undoes)
		} else if undone[c.Number] {
			rows[i][2] = "(undone) " + c.Command
		}
	}
	titles := []string{"number", "time", "command", "created", "changed", "deleted", "undoes", "undoable"}
	if o.Format == Table {
		titles = titles[:6]
	}
	return Rows(w, titles, rows, o)
}

// Undo prints which commit was taken back.
func Undo(w io.Writer, c tgdb.Commit, o Options) error {
	return Summary(w, fmt.Sprintf("Undid commit %d: %s", c.Number, c.Command), Fields{"undone": c.Number, "command": c.Command}, o)
}

// Violations prints broken multiplicities and constraints. People get lines,
// because a table would cut the messages.
func Violations(w io.Writer, violations []tgdb.Violation, o Options) error {
	switch o.Format {
	case JSON, JSONL:
		return Data(w, Fields{"ok": false, "violations": violations})
	case CSV:
		var rows [][]any
		for _, v := range violations {
			rows = append(rows, []any{v.Graph, v.Class, v.Message, v.Count, strings.Join(v.Offenders, "; ")})
		}
		return Rows(w, []string{"graph", "class", "message", "count", "offenders"}, rows, o)
	}
	out := newOutput(w)
	for _, v := range violations {
		out.write(o.paint(bold, Safe(v.Graph+": "+v.Class+": "+v.Message)) + "\n")
		for _, offender := range v.Offenders {
			out.write("  " + Safe(offender) + "\n")
		}
		if rest := v.Count - len(v.Offenders); rest > 0 {
			out.write("  and " + groupDigits(rest) + " more\n")
		}
	}
	return out.flush()
}
