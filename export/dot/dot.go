// Package dot writes Graphviz's DOT files, and has Graphviz draw them. Use it
// through package export.
package dot

import (
	"fmt"
	"unicode"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/graph"
)

// maxRun is how many bytes a quoted string takes before it is continued in
// another. Graphviz's scanner gives up at 16 KiB.
const maxRun = 4 << 10

type writer struct {
	*emit.Job
	run int // the bytes in the open string
}

// Write writes the job's graph, with each element's class and attributes as its label.
func Write(job *emit.Job) error {
	w, g := &writer{Job: job}, job.Graph
	w.Out.WriteString("digraph G {\n")
	w.Out.WriteString(`  node [shape=box, style="rounded,filled", fillcolor="#eef3fb", fontname=Helvetica, fontsize=11];` + "\n")
	w.Out.WriteString(`  edge [color="#555555", fontname=Helvetica, fontsize=9];` + "\n")
	if len(g.Class(graph.Self).Attributes) > 0 {
		w.Out.WriteString("  graph [labelloc=t, fontname=Helvetica, ")
		w.label(graph.Self)
		w.Out.WriteString("];\n")
	}
	for v := range job.Elements(graph.VertexElement) {
		fmt.Fprintf(w.Out, "  %s [", emit.Name(g, v))
		w.label(v)
		w.Out.WriteString("];\n")
	}
	for e := range job.Elements(graph.EdgeElement) {
		alpha, omega := g.Ends(e.Edge())
		fmt.Fprintf(w.Out, "  %s -> %s [%s", emit.Name(g, alpha.Element()), emit.Name(g, omega.Element()), diamonds(g.Class(e)))
		w.label(e)
		w.Out.WriteString("];\n")
	}
	w.Out.WriteString("}\n")
	return nil
}

// diamonds marks the whole of an aggregation, as UML does.
func diamonds(c *graph.Class) string {
	shapes := [...]string{graph.Shared: "odiamond", graph.Composite: "diamond"}
	switch {
	case c.To.Aggregation != graph.NoAggregation:
		return "dir=both, arrowtail=" + shapes[c.To.Aggregation] + ", "
	case c.From.Aggregation != graph.NoAggregation:
		return "arrowhead=" + shapes[c.From.Aggregation] + "normal, "
	}
	return ""
}

func (w *writer) label(el graph.Element) {
	w.Out.WriteString(`label="`)
	w.run = 0
	class := w.Graph.Class(el)
	if el != graph.Self {
		w.text(emit.Name(w.Graph, el) + ": ")
	}
	w.text(class.Name)
	w.write(`\n`)
	for _, a := range class.Attributes {
		if v := w.Graph.Get(el, a); v.IsDefined() {
			w.text(a.Name + " = " + v.String())
			w.write(`\l`)
		}
	}
	w.Out.WriteByte('"')
}

// text writes text that Graphviz shows as it is. A label has backslash escapes and also XML's entities.
func (w *writer) text(text string) {
	for _, r := range text {
		switch {
		case r == '"', r == '\\':
			w.write(`\` + string(r))
		case r == '&':
			w.write("&amp;")
		case r == '\n':
			w.write(`\l`)
		case unicode.IsControl(r), emit.OutsideXML(r):
			w.write(fmt.Sprintf(`\\u%04x`, r))
		default:
			w.write(string(r))
		}
	}
}

func (w *writer) write(piece string) {
	if w.run += len(piece); w.run > maxRun {
		w.Out.WriteString("\" +\n    \"")
		w.run = len(piece)
	}
	w.Out.WriteString(piece)
}
