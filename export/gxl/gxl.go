// Package gxl writes GXL files: a schema graph, then the instance graph. Use
// it through package export.
package gxl

import (
	"strconv"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/graph"
)

// Write writes the job's graph with its schema.
func Write(job *emit.Job) error {
	w := &writer{Job: job, ids: newIDs(job)}
	w.XML(emit.XMLDeclaration + `<gxl xmlns:xlink="http://www.w3.org/1999/xlink">` + "\n")
	w.classIDs = writeSchema(w)

	w.XML(` <graph id="`, w.ids.reserve("DefaultGraph"), `" edgeids="true" edgemode="directed">`+"\n  ")
	w.content(graph.Self)
	w.XML("\n")
	for v := range job.Elements(graph.VertexElement) {
		w.node(v)
	}
	for e := range job.Elements(graph.EdgeElement) {
		w.edge(e.Edge())
	}
	w.XML(" </graph>\n</gxl>\n")
	return nil
}

type writer struct {
	*emit.Job
	classIDs map[graph.ClassID]string
	ids      *ids

	// positions holds, for each oriented edge, its place at its vertex from 1.
	// It is 0 where the vertex has its incidences in the order of the edges.
	positions []uint32
}

func (w *writer) node(v graph.Element) {
	w.XML(`  <node id="`, w.ids.choose(v), `">`)
	w.content(v)
	w.XML("</node>\n")
	w.notePositions(v.Vertex())
}

func (w *writer) edge(e graph.Edge) {
	alpha, omega := w.Graph.Ends(e)
	w.XML(`  <edge id="`, w.ids.choose(e.Element()), `" from="`, w.ids.chosen(alpha), `" to="`, w.ids.chosen(omega), `"`)
	w.position(` fromorder="`, e)
	w.position(` toorder="`, -e)
	w.XML(">")
	w.content(e.Element())
	w.XML("</edge>\n")
}

func (w *writer) content(el graph.Element) {
	class := w.Graph.Class(el)
	w.XML(`<type xlink:href="#`, w.classIDs[class.ID], `"/>`)
	for _, a := range class.Attributes {
		if v := w.Graph.Get(el, a); v.IsDefined() || a.Default.IsDefined() {
			w.attr(a.Name, v, a.Domain)
		}
	}
}

// slot numbers the incidences in the order that a reader gives them by default.
func slot(e graph.Edge) int {
	if e < 0 {
		return 2*int(-e) + 1
	}
	return 2 * int(e)
}

func (w *writer) notePositions(v graph.Vertex) {
	if w.inEdgeOrder(v) {
		return
	}
	if w.positions == nil {
		w.positions = make([]uint32, 2*int(w.Graph.NextHandle(graph.EdgeElement)))
	}
	var position uint32
	for incidence := range w.Graph.Incidences(v, graph.Both) {
		position++
		w.positions[slot(incidence.Edge)] = position
	}
}

func (w *writer) inEdgeOrder(v graph.Vertex) bool {
	last := 0
	for incidence := range w.Graph.Incidences(v, graph.Both) {
		if slot(incidence.Edge) < last {
			return false
		}
		last = slot(incidence.Edge)
	}
	return true
}

func (w *writer) position(markup string, e graph.Edge) {
	if w.positions != nil && w.positions[slot(e)] != 0 {
		w.XML(markup, strconv.Itoa(int(w.positions[slot(e)])), `"`)
	}
}
