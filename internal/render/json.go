package render

import (
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// AppendJSON appends a value as the json format prints it, without a line end.
// For a value that may be large, use Value.
func AppendJSON(dst []byte, v graph.Value) []byte {
	out := output{buf: dst}
	out.json(v)
	return out.buf
}

func (o *output) json(v graph.Value) {
	switch v.Kind() {
	case graph.KindUndefined:
		o.write("null")
	case graph.KindBoolean, graph.KindInteger, graph.KindLong:
		o.buf = v.AppendString(o.buf, math.MaxInt)
	case graph.KindDouble:
		if isFiniteNumber(v) {
			o.buf = v.AppendString(o.buf, math.MaxInt)
		} else {
			o.jsonString(v.String())
		}
	case graph.KindString, graph.KindType:
		o.jsonString(v.String())
	case graph.KindVertex, graph.KindEdge, graph.KindGraph:
		o.jsonElement(v)
	case graph.KindObject:
		o.json(v.Object().Plain())
	case graph.KindPath:
		o.jsonPath(v.Items())
	case graph.KindRecord:
		o.jsonObject(v.Names(), v.Items())
	case graph.KindMap:
		o.jsonArray(v.Len(), func(i int) { o.jsonEntry(v, i) })
	case graph.KindTable:
		o.jsonArray(v.Len(), func(i int) { o.jsonList(tableRow(v, i)) })
	default:
		o.jsonList(v.Items())
	}
}

func isFiniteNumber(v graph.Value) bool {
	return v.IsNumber() && !math.IsNaN(v.Float()) && !math.IsInf(v.Float(), 0)
}

// jsonLines prints a collection one member a line, and a titled row as an object.
func (o *output) jsonLines(v graph.Value) {
	lines, line := 1, func(int) { o.json(v) }
	switch {
	case v.Kind() == graph.KindTable:
		keys := graph.NewNames(distinctKeys(titlesOf(v.Names()))...)
		lines, line = v.Len(), func(i int) { o.jsonObject(keys, tableRow(v, i)) }
	case v.Kind() == graph.KindMap:
		lines, line = v.Len(), func(i int) { o.jsonEntry(v, i) }
	case v.IsCollection():
		lines, line = v.Len(), func(i int) { o.json(v.Items()[i]) }
	}
	for i := 0; i < lines && o.more(); i++ {
		line(i)
		o.write("\n")
	}
}

func (o *output) jsonArray(n int, member func(i int)) {
	o.write("[")
	for i := 0; i < n && o.more(); i++ {
		o.comma(i)
		member(i)
	}
	o.write("]")
}

func (o *output) comma(i int) {
	if i > 0 {
		o.write(",")
	}
}

func (o *output) jsonList(items []graph.Value) {
	o.jsonArray(len(items), func(i int) { o.json(items[i]) })
}

func (o *output) jsonObject(names graph.Names, values []graph.Value) {
	o.write("{")
	for i := 0; i < len(values) && o.more(); i++ {
		o.jsonMember(i, names.At(i), values[i])
	}
	o.write("}")
}

func (o *output) jsonMember(i int, name string, v graph.Value) {
	o.comma(i)
	o.jsonString(name)
	o.write(":")
	o.json(v)
}

func (o *output) jsonEntry(m graph.Value, i int) {
	o.write(`{"key":`)
	o.json(m.Items()[2*i])
	o.write(`,"value":`)
	o.json(m.Items()[2*i+1])
	o.write("}")
}

func (o *output) jsonPath(trace []graph.Value) {
	id := func(v graph.Value) { o.jsonID("", txn.Of(v), v.Element()) }
	o.write(`{"vertices":`)
	o.jsonArray((len(trace)+1)/2, func(i int) { id(trace[2*i]) })
	o.write(`,"edges":`)
	o.jsonArray(len(trace)/2, func(i int) { id(trace[2*i+1]) })
	o.write("}")
}

func (o *output) jsonID(before string, g graph.Reader, el graph.Element) {
	o.buf = strconv.AppendInt(append(o.buf, before...), g.ID(el), 10)
}

func (o *output) jsonElement(v graph.Value) {
	g, el := txn.Of(v), v.Element()
	switch v.Kind() {
	case graph.KindVertex:
		o.jsonID(`{"vertex":`, g, el)
	case graph.KindEdge:
		o.jsonID(`{"edge":`, g, el)
	default:
		o.write(`{"graph":`)
		o.jsonString(g.Name())
	}
	class := g.Class(el)
	if class == nil {
		o.write(`,"deleted":true}`)
		return
	}
	o.write(`,"type":`)
	o.jsonString(class.Name)
	if v.Kind() == graph.KindEdge {
		alpha, omega := g.Ends(el.Edge())
		o.jsonID(`,"from":`, g, alpha.Element())
		o.jsonID(`,"to":`, g, omega.Element())
	}
	o.write(`,"attributes":{`)
	for i, a := range class.Attributes {
		o.jsonMember(i, a.Name, g.Get(el, a))
	}
	o.write("}}")
}

func (o *output) jsonString(text string) { o.buf = appendJSONString(o.buf, text) }

// appendJSONString escapes more than encoding/json does: all that Safe would.
func appendJSONString(dst []byte, text string) []byte {
	dst = append(dst, '"')
	done := 0
	for i, r := range text {
		switch {
		case r == '"' || r == '\\':
			dst = append(append(dst, text[done:i]...), '\\')
			done = i
		case r == utf8.RuneError || isUnsafe(r):
			_, size := utf8.DecodeRuneInString(text[i:])
			dst = appendEscape(append(dst, text[done:i]...), r)
			done = i + size
		}
	}
	return append(append(dst, text[done:]...), '"')
}
