package gxl

import (
	"bytes"
	"errors"
	"io"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
)

// element is a node, an edge, or one attribute of a graph. The walker reuses it.
type element struct {
	kind     graph.ElementKind
	inSchema bool
	at       int64

	id, from, to       []byte
	fromOrder, toOrder []byte
	class              []byte // the fragment of its type's href
	classAt            int64
	attrs              []attr
}

type attr struct {
	name  string
	value graph.Value // as written: a list for a seq, set or bag, a tuple for a tup
	at    int64
}

// walker reads the elements of a document in order.
type walker struct {
	file    *load.File
	scanner *xmlscan.Scanner
	names   map[string]string // spares an allocation for each attribute's name
	element element
	text    []byte
}

// errEnough ends a walk early, without a fault.
var errEnough = errors.New("enough has been read")

func walk(file *load.File, visit func(*element) error) error {
	scanner, err := file.XML()
	if err != nil {
		return err
	}
	defer scanner.Close()
	w := &walker{file: file, scanner: scanner, names: map[string]string{}}
	if _, err = scanner.Next(); err != nil {
		return err
	}
	err = w.children("gxl", func(t *xmlscan.Token) error {
		if t.Name.Local != "graph" {
			return w.misplaced(t, "gxl")
		}
		return w.graph(visit)
	})
	if err == nil {
		_, err = scanner.Next()
	}
	if errors.Is(err, io.EOF) || errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// schemaLink returns the href of the first graph's type, or "".
func schemaLink(file *load.File) (string, error) {
	scanner, err := file.XML()
	if err != nil {
		return "", err
	}
	defer scanner.Close()
	var t *xmlscan.Token
	for _, name := range []string{"gxl", "graph", "type"} {
		if t, err = scanner.Next(); err != nil || t.Kind != xmlscan.Start || t.Name.Local != name {
			return "", err
		}
	}
	return string(href(t)), nil
}

// children passes each child's start tag to read, which must read through its end tag.
func (w *walker) children(parent string, read func(*xmlscan.Token) error) error {
	for {
		t, err := w.scanner.Next()
		switch {
		case err != nil:
			return err
		case t.Kind == xmlscan.End:
			return nil
		case t.Kind == xmlscan.Start:
			err = read(t)
		case len(bytes.TrimSpace(t.Text)) > 0:
			err = w.file.Errorf(t.Offset, "text cannot stand directly in <%s>", parent)
		}
		if err != nil {
			return err
		}
	}
}

func (w *walker) misplaced(t *xmlscan.Token, parent string) error {
	switch t.Name.Local {
	case "rel":
		return w.file.Errorf(t.Offset, "<rel> is a hyperedge, and a TGraph has only edges with two ends")
	case "graph":
		return w.file.Errorf(t.Offset, "a graph cannot stand in <%s>: a TGraph has no nested graphs", parent)
	}
	return w.file.Errorf(t.Offset, "<%s> cannot stand in <%s>", t.Name, parent)
}

func (w *walker) graph(visit func(*element) error) error {
	e := &w.element
	e.inSchema = false
	return w.children("graph", func(t *xmlscan.Token) error {
		var err error
		switch t.Name.Local {
		case "type":
			e.inSchema = string(fragment(t)) == "gxl-1.0"
			return w.scanner.Skip()
		case "attr":
			e.start(graph.GraphElement, t)
			err = w.attr(t)
		case "node":
			e.start(graph.VertexElement, t)
			err = w.content("node")
		case "edge":
			e.start(graph.EdgeElement, t)
			err = w.content("edge")
		default:
			err = w.misplaced(t, "graph")
		}
		if err != nil {
			return err
		}
		return visit(e)
	})
}

func (e *element) start(kind graph.ElementKind, t *xmlscan.Token) {
	e.kind, e.at, e.classAt = kind, t.Offset, t.Offset
	e.id, e.from, e.to, e.fromOrder, e.toOrder = e.id[:0], e.from[:0], e.to[:0], e.fromOrder[:0], e.toOrder[:0]
	e.class, e.attrs = e.class[:0], e.attrs[:0]
	for _, a := range t.Attrs {
		switch a.Name.Local {
		case "id":
			e.id = append(e.id, a.Value...)
		case "from":
			e.from = append(e.from, a.Value...)
		case "to":
			e.to = append(e.to, a.Value...)
		case "fromorder":
			e.fromOrder = append(e.fromOrder, a.Value...)
		case "toorder":
			e.toOrder = append(e.toOrder, a.Value...)
		}
	}
}

// content reads what stands in a node or an edge.
func (w *walker) content(parent string) error {
	e := &w.element
	return w.children(parent, func(t *xmlscan.Token) error {
		switch t.Name.Local {
		case "type":
			e.class, e.classAt = append(e.class[:0], fragment(t)...), t.Offset
			return w.scanner.Skip()
		case "attr":
			return w.attr(t)
		}
		return w.misplaced(t, parent)
	})
}

// href takes any prefix, since files leave it to the DTD to declare xlink.
func href(t *xmlscan.Token) []byte {
	for _, a := range t.Attrs {
		if a.Name.Local == "href" {
			return a.Value
		}
	}
	return nil
}

func fragment(t *xmlscan.Token) []byte {
	link := href(t)
	return link[bytes.IndexByte(link, '#')+1:]
}

func (w *walker) attr(t *xmlscan.Token) error {
	name := t.Attr("", "name")
	if name == nil {
		return w.file.Errorf(t.Offset, "<attr> has no name")
	}
	a := attr{name: w.names[string(name.Value)], at: t.Offset}
	if a.name == "" {
		a.name = string(name.Value)
		w.names[a.name] = a.name
	}
	kind := t.Attr("", "kind")
	escaped := kind != nil && string(kind.Value) == "escaped"
	values := 0
	err := w.children("attr", func(t *xmlscan.Token) (err error) {
		switch t.Name.Local {
		case "type":
			return w.scanner.Skip()
		case "attr":
			return w.file.Errorf(t.Offset, "an attribute cannot have attributes in a TGraph")
		}
		values++
		a.value, err = w.value(t, 0)
		return err
	})
	if err == nil && values != 1 {
		return w.file.Errorf(a.at, "the attribute %s must have one value, and has %d", a.name, values)
	}
	if escaped {
		a.value = a.value.ReplaceLeaves(unescape)
	}
	w.element.attrs = append(w.element.attrs, a)
	return err
}
