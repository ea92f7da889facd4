package gxl

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/graph"
)

// attr writes an attribute. The domain may be nil for a value without enums, maps and records.
func (w *writer) attr(name string, v graph.Value, d *graph.Domain) {
	w.XML(`<attr name="`, name, `"`)
	escaped := needsEscapes(v)
	if escaped {
		w.XML(` kind="escaped"`)
	}
	w.XML(">")
	w.value(v, d, escaped)
	w.XML("</attr>")
}

func needsEscapes(v graph.Value) bool {
	if v.Kind() == graph.KindString {
		return strings.ContainsFunc(v.Text(), emit.OutsideXML)
	}
	return slices.ContainsFunc(v.Items(), needsEscapes)
}

// escape writes \uXXXX for what XML cannot hold, and for the backslash.
func escape(text string) string {
	var out strings.Builder
	for _, r := range text {
		if emit.OutsideXML(r) || r == '\\' {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func (w *writer) value(v graph.Value, d *graph.Domain, escaped bool) {
	switch v.Kind() {
	case graph.KindUndefined:
		w.XML("<locator/>") // GXL has no null; a link to nowhere comes closest
	case graph.KindBoolean:
		w.plain("<bool>", v, "</bool>")
	case graph.KindInteger, graph.KindLong:
		w.plain("<int>", v, "</int>")
	case graph.KindDouble:
		w.plain("<float>", v, "</float>")
	case graph.KindString:
		text := v.Text()
		if escaped {
			text = escape(text)
		}
		if d != nil && d.IsEnum() && text == strings.TrimSpace(text) {
			w.XML("<enum>", text, "</enum>")
		} else {
			w.XML("<string>", text, "</string>")
		}
	case graph.KindRecord:
		w.XML("<tup>")
		for _, c := range d.Components {
			component, _ := v.Component(c.Name)
			w.value(component, c.Domain, escaped)
		}
		w.XML("</tup>")
	case graph.KindMap:
		w.XML("<set>")
		for key, value := range v.Entries() {
			w.XML("<tup>")
			w.value(key, d.Key, escaped)
			w.value(value, d.Element, escaped)
			w.XML("</tup>")
		}
		w.XML("</set>")
	default:
		w.collection(v, d, escaped)
	}
}

func (w *writer) plain(start string, v graph.Value, end string) {
	w.Out.Write(append(v.AppendString(append(w.Out.AvailableBuffer(), start...), math.MaxInt), end...))
}

func (w *writer) collection(v graph.Value, d *graph.Domain, escaped bool) {
	start, end := "<seq>", "</seq>"
	switch v.Kind() {
	case graph.KindSet:
		start, end = "<set>", "</set>"
	case graph.KindTuple:
		start, end = "<tup>", "</tup>"
	}
	if d != nil {
		d = d.Element
	}
	w.XML(start)
	for _, item := range v.Items() {
		w.value(item, d, escaped)
	}
	w.XML(end)
}
