// Package graphml writes GraphML files. Use it through package export.
package graphml

import (
	"strconv"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/graph/tgvalue"
)

// key is a declared kind of data. Classes share one where their attributes agree in name and type.
type key struct {
	kind           graph.ElementKind
	name, datatype string
}

// classKey holds an element's class. The underscore keeps it apart from an attribute called class.
func classKey(kind graph.ElementKind) key { return key{kind, "_class", "string"} }

func attributeKey(a *graph.Attribute) key {
	datatype := "string"
	switch a.Domain.Kind {
	case graph.KindBoolean:
		datatype = "boolean"
	case graph.KindInteger:
		datatype = "int"
	case graph.KindLong:
		datatype = "long"
	case graph.KindDouble:
		datatype = "double"
	}
	return key{a.Owner.Kind, a.Name, datatype}
}

type writer struct {
	*emit.Job
	ids map[key]string
}

// Write writes the job's graph.
func Write(job *emit.Job) error {
	w, g := &writer{job, map[key]string{}}, job.Graph
	w.XML(emit.XMLDeclaration + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + "\n")
	for _, c := range append([]*graph.Class{g.Class(graph.Self)}, g.Schema().Classes()...) {
		w.declare(classKey(c.Kind))
		for _, a := range c.Attributes {
			w.declare(attributeKey(a))
		}
	}
	w.XML(` <graph id="G" edgedefault="directed">` + "\n  ")
	w.data(graph.Self)
	w.XML("\n")
	for v := range job.Elements(graph.VertexElement) {
		w.XML(`  <node id="`, emit.Name(g, v), `">`)
		w.data(v)
		w.XML("</node>\n")
	}
	for e := range job.Elements(graph.EdgeElement) {
		alpha, omega := g.Ends(e.Edge())
		w.XML(`  <edge id="`, emit.Name(g, e), `" source="`, emit.Name(g, alpha.Element()), `" target="`, emit.Name(g, omega.Element()), `">`)
		w.data(e)
		w.XML("</edge>\n")
	}
	w.XML(" </graph>\n</graphml>\n")
	return nil
}

func (w *writer) declare(k key) {
	if w.ids[k] != "" {
		return
	}
	w.ids[k] = "d" + strconv.Itoa(len(w.ids))
	owner := [...]string{"node", "edge", "graph"}[k.kind]
	w.XML(` <key id="`, w.ids[k], `" for="`, owner, `" attr.name="`, k.name, `" attr.type="`, k.datatype, `"/>`+"\n")
}

func (w *writer) data(el graph.Element) {
	class := w.Graph.Class(el)
	w.datum(classKey(class.Kind), class.Name)
	for _, a := range class.Attributes {
		switch v := w.Graph.Get(el, a); {
		case !v.IsDefined():
		case v.Kind() <= graph.KindString:
			w.datum(attributeKey(a), v.String())
		default: // GraphML has only scalars.
			w.datum(attributeKey(a), string(tgvalue.Append(nil, v, a.Domain)))
		}
	}
}

func (w *writer) datum(k key, text string) { w.XML(`<data key="`, w.ids[k], `">`, text, "</data>") }
