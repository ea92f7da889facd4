package gxl

import (
	"bytes"
	"errors"
	"strconv"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
)

// maxValueDepth is twice that of domains, since a map takes two levels.
const maxValueDepth = 64

// value reads the value that a start tag opens, without regard to a domain.
func (w *walker) value(t *xmlscan.Token, depth int) (graph.Value, error) {
	tag, at := t.Name.Local, t.Offset
	switch tag {
	case "bool", "int", "float", "string", "enum":
		if err := w.readText(tag); err != nil {
			return graph.Value{}, err
		}
		v, err := atom(tag, w.text)
		if err != nil {
			return v, w.file.Errorf(at, "%s is no <%s>: %w", graph.String(string(w.text)).Brief(), tag, err)
		}
		return v, nil
	case "locator":
		var v graph.Value
		if link := href(t); link != nil {
			v = graph.String(string(link))
		}
		return v, w.scanner.Skip()
	case "seq", "set", "bag", "tup":
		if depth == maxValueDepth {
			return graph.Value{}, w.file.Errorf(at, "values are nested deeper than the limit of %d", maxValueDepth)
		}
		return w.composite(tag, depth)
	}
	return graph.Value{}, w.file.Errorf(at, "<%s> is no GXL value", t.Name).
		Suggest(tag, []string{"bool", "int", "float", "string", "enum", "seq", "set", "bag", "tup"})
}

func (w *walker) composite(tag string, depth int) (graph.Value, error) {
	var items []graph.Value
	err := w.children(tag, func(t *xmlscan.Token) error {
		item, err := w.value(t, depth+1)
		items = append(items, item)
		return err
	})
	if tag == "tup" {
		return graph.Tuple(items...), err
	}
	return graph.List(items...), err
}

// readText reads an element's content into w.text.
func (w *walker) readText(parent string) error {
	for w.text = w.text[:0]; ; {
		t, err := w.scanner.Next()
		switch {
		case err != nil:
			return err
		case t.Kind == xmlscan.End:
			return nil
		case t.Kind == xmlscan.Start:
			return w.misplaced(t, parent)
		}
		w.text = append(w.text, t.Text...)
	}
}

func atom(tag string, text []byte) (graph.Value, error) {
	trimmed := bytes.TrimSpace(text)
	switch tag {
	case "bool":
		truth, err := strconv.ParseBool(string(trimmed))
		return graph.Boolean(truth), errors.Unwrap(err)
	case "int":
		n, err := strconv.ParseInt(string(trimmed), 10, 64)
		return graph.Int(n), errors.Unwrap(err)
	case "float":
		f, err := strconv.ParseFloat(string(trimmed), 64)
		return graph.Double(f), errors.Unwrap(err)
	case "enum":
		return graph.String(string(trimmed)), nil
	}
	return graph.String(string(text)), nil
}

// unescape undoes the \uXXXX by which our exports write what XML cannot hold.
func unescape(v graph.Value) graph.Value {
	if v.Kind() != graph.KindString {
		return v
	}
	parts := strings.Split(v.Text(), `\u`)
	for i, part := range parts[1:] {
		if code, err := strconv.ParseUint(part[:min(4, len(part))], 16, 16); err == nil && len(part) >= 4 {
			parts[i+1] = string(rune(code)) + part[4:]
		} else {
			parts[i+1] = `\u` + part
		}
	}
	return graph.String(strings.Join(parts, ""))
}

// shape makes the sets, maps and records of a domain from lists and tuples.
// What does not fit is left for the domain to refuse.
func shape(v graph.Value, d *graph.Domain) graph.Value {
	if !v.IsCollection() {
		return v
	}
	if d.Kind == graph.KindRecord {
		return shapeRecord(v, d)
	}
	if d.Element == nil {
		return v
	}
	var items []graph.Value
	for _, item := range v.Items() {
		switch pair := item.Items(); {
		case d.Kind != graph.KindMap:
			items = append(items, shape(item, d.Element))
		case len(pair) == 2:
			items = append(items, shape(pair[0], d.Key), shape(pair[1], d.Element))
		default:
			return v
		}
	}
	switch d.Kind {
	case graph.KindSet:
		return graph.Set(items...)
	case graph.KindMap:
		return graph.Map(items...)
	}
	return graph.List(items...)
}

func shapeRecord(v graph.Value, d *graph.Domain) graph.Value {
	if v.Len() != len(d.Components) {
		return v
	}
	names := make([]string, len(d.Components))
	for i, c := range d.Components {
		names[i] = c.Name
	}
	record, components := graph.NewNames(names...).Record()
	for i, item := range v.Items() {
		components[i] = shape(item, d.Components[i].Domain)
	}
	return record
}
