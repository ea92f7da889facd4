// Package tg writes JGraLab's TG files, version 3. Use it through package export.
package tg

import (
	"cmp"
	"strconv"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/graph/tgvalue"
)

// graphIDKey is the metadata in which an import leaves the id from the Graph line.
const graphIDKey = "tg.id"

// Schema returns a TG file that holds a schema and no graph.
func Schema(s *graph.Schema) []byte { return declare(s).text }

// Write writes the job's graph with its schema.
func Write(job *emit.Job) error {
	d := declare(job.Graph.Schema())
	job.Out.Write(d.text)
	if d.foreign != "" {
		job.Warn("tgdb reads this file back, but JGraLab will refuse %s", d.foreign)
	}
	w := &writer{Job: job, numbers: d.numbers}
	w.graphLine()
	for v := range job.Elements(graph.VertexElement) {
		w.vertex(v)
	}
	for e := range job.Elements(graph.EdgeElement) {
		w.start(e)
		w.finish(e)
	}
	return nil
}

// writer writes the Graph line and all that follows it.
type writer struct {
	*emit.Job
	line
	numbers map[graph.ClassID]int64
	value   []byte
}

func (w *writer) graphLine() {
	g := w.Graph
	w.token("Graph")
	w.quoted(cmp.Or(string(g.Metadata(graphIDKey)), "tgdb"))
	w.number(0)
	w.number(w.numbers[g.ClassID(graph.Self)])
	w.token("(")
	w.number(w.highestID(graph.VertexElement))
	w.number(w.highestID(graph.EdgeElement))
	w.number(int64(w.Count(graph.VertexElement)))
	w.number(int64(w.Count(graph.EdgeElement)))
	w.token(")")
	w.finish(graph.Self)
}

// highestID is at least 1, since JGraLab takes it for a capacity.
func (w *writer) highestID(kind graph.ElementKind) int64 {
	highest := int64(1)
	for el := range w.Elements(kind) {
		highest = max(highest, w.Graph.ID(el))
	}
	return highest
}

func (w *writer) start(el graph.Element) {
	w.number(w.Graph.ID(el))
	w.number(w.numbers[w.Graph.ClassID(el)])
}

func (w *writer) vertex(v graph.Element) {
	w.start(v)
	w.token("<")
	for incidence := range w.Graph.Incidences(v.Vertex(), graph.Both) {
		id := w.Graph.ID(incidence.Edge.Element())
		if incidence.Edge < 0 {
			id = -id
		}
		if w.number(id); w.Poll() != nil {
			return
		}
	}
	w.token(">")
	w.finish(v)
}

// finish adds an element's values to the line, and writes it.
func (w *writer) finish(el graph.Element) {
	for _, a := range w.Graph.Class(el).Attributes {
		v := w.Graph.Get(el, a)
		w.value = tgvalue.Append(w.value[:0], v, a.Domain)
		switch {
		case v.IsDefined() || !isPrimitive(a.Domain):
		case a.HasDefault:
			w.Warn("tgdb reads this file back, but JGraLab will refuse the undefined values of %s.%s", a.Owner.Name, a.Name)
		default:
			w.value = append(w.value[:0], 'u') // JGraLab has no null here, but knows "never set"
		}
		w.separate(w.value[0])
		w.text = append(w.text, w.value...)
	}
	w.end()
	w.Out.Write(w.text)
	w.text = w.text[:0]
}

// isPrimitive tells the domains that have no null in JGraLab.
func isPrimitive(d *graph.Domain) bool {
	switch d.Kind {
	case graph.KindBoolean, graph.KindInteger, graph.KindLong, graph.KindDouble:
		return true
	}
	return false
}

// line collects tokens as JGraLab does, with a space only where two words meet.
type line struct{ text []byte }

func (l *line) separate(next byte) {
	if len(l.text) > 0 && inWord(l.text[len(l.text)-1]) && inWord(next) {
		l.text = append(l.text, ' ')
	}
}

func inWord(c byte) bool {
	switch c {
	case '"', ';', '<', '>', '(', ')', '{', '}', '[', ']', ':', ',', '=', '\n':
		return false
	}
	return true
}

func (l *line) token(tokens ...string) {
	for _, token := range tokens {
		l.separate(token[0])
		l.text = append(l.text, token...)
	}
}

func (l *line) number(n int64) {
	l.separate('0')
	l.text = strconv.AppendInt(l.text, n, 10)
}

func (l *line) quoted(text string) { l.text = tgvalue.AppendQuoted(l.text, text) }

func (l *line) end() { l.text = append(l.text, ";\n"...) }
