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
	w := &writer{Job: job, taken: map[string]bool{}, renamed: map[graph.Element]string{}}
	w.XML(emit.XMLDeclaration + `<gxl xmlns:xlink="http://www.w3.org/1999/xlink">` + "\n")
	w.classIDs = writeSchema(w)

	w.XML(` <graph id="`, w.newID("DefaultGraph"), `" edgeids="true" edgemode="directed">`+"\n  ")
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
	taken    map[string]bool          // the ids of all that is no vertex or edge
	renamed  map[graph.Element]string // the vertices whose id is not the usual one

	// positions holds, for each oriented edge, its place at its vertex from 1.
	// It is 0 where the vertex has its incidences in the order of the edges.
	positions []uint32
}

// newID returns an id that nothing else in the file has.
func (w *writer) newID(wish string) string {
	id := w.unused(wish)
	w.taken[id] = true
	return id
}

func (w *writer) unused(wish string) string {
	id := wish
	for n := 2; w.taken[id] || w.Graph.ByLabel(id) != 0; n++ {
		id = wish + "_" + strconv.Itoa(n)
	}
	return id
}

// usualID is the id that an element was imported with, or else one such as v12.
func (w *writer) usualID(el graph.Element) (id string, imported bool) {
	if label := w.Graph.Label(el); label != "" && emit.FitsXML(label) {
		return label, true
	}
	return emit.Name(w.Graph, el), false
}

// chooseID departs from the usual id where that is not unique, as after an import of several files.
func (w *writer) chooseID(el graph.Element) string {
	usual, imported := w.usualID(el)
	if imported && w.Graph.ByLabel(usual) == el {
		return usual
	}
	id := w.unused(emit.Name(w.Graph, el))
	if id != usual && el.Kind() == graph.VertexElement {
		w.renamed[el] = id
	}
	return id
}

func (w *writer) chosenID(v graph.Vertex) string {
	id, renamed := w.renamed[v.Element()]
	if !renamed {
		id, _ = w.usualID(v.Element())
	}
	return id
}

func (w *writer) node(v graph.Element) {
	w.XML(`  <node id="`, w.chooseID(v), `">`)
	w.content(v)
	w.XML("</node>\n")
	w.notePositions(v.Vertex())
}

func (w *writer) edge(e graph.Edge) {
	alpha, omega := w.Graph.Ends(e)
	w.XML(`  <edge id="`, w.chooseID(e.Element()), `" from="`, w.chosenID(alpha), `" to="`, w.chosenID(omega), `"`)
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
