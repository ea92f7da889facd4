package graph

import (
	"math"
	"strconv"
	"strings"
)

// String returns the value's text form, as GReQL's toString gives it.
func (v Value) String() string {
	if v.kind == KindString {
		return v.Text()
	}
	return string(v.AppendString(nil, math.MaxInt))
}

// Brief returns the text form cut to a length that suits a message, with a String in quotes.
func (v Value) Brief() string {
	const limit = 60
	text := string(v.AppendString(nil, limit))
	if len(text) > limit {
		text = strings.ToValidUTF8(text[:limit], "") + "..."
	}
	if v.kind == KindString {
		return strconv.Quote(text)
	}
	return text
}

// AppendString appends the text form. Once the result is longer than limit it may leave the rest
// out, so a caller with a memory budget can refuse a huge form before it is built.
func (v Value) AppendString(text []byte, limit int) []byte {
	switch v.kind {
	case KindUndefined:
		return append(text, "undefined"...)
	case KindBoolean:
		return strconv.AppendBool(text, v.Bool())
	case KindInteger, KindLong:
		return strconv.AppendInt(text, v.Int(), 10)
	case KindDouble:
		return appendDouble(text, v.Float())
	case KindString:
		return append(text, v.Text()...)
	case KindVertex, KindEdge, KindGraph:
		return v.appendElement(text)
	case KindType:
		return append(text, v.Class().Name...)
	case KindObject:
		return append(text, v.Object().String()...)
	default:
		return v.appendItems(text, limit)
	}
}

func (v Value) appendElement(text []byte) []byte {
	reader := v.Home().Reader
	switch {
	case v.kind == KindGraph:
		text = append(text, "graph"...)
	case v.kind == KindVertex:
		text = strconv.AppendInt(append(text, 'v'), reader.ID(v.Element()), 10)
	case v.Edge() > 0:
		text = strconv.AppendInt(append(text, "+e"...), reader.ID(v.Element()), 10)
	default:
		text = strconv.AppendInt(append(text, "-e"...), reader.ID(v.Element()), 10)
	}
	if class := reader.Class(v.Element()); class != nil {
		return append(append(text, ": "...), class.Name...)
	}
	return text
}

var brackets = [...]string{
	KindList: "[]", KindSet: "{}", KindTuple: "()", KindTable: "[]", KindMap: "<>", KindRecord: "[]", KindPath: "[]",
}

func (v Value) appendItems(text []byte, limit int) []byte {
	text = append(text, brackets[v.kind][0])
	for i, item := range v.Items() {
		if len(text) > limit {
			return text
		}
		if v.kind == KindMap && i%2 == 1 {
			text = append(text, '=')
		} else if i > 0 {
			text = append(text, ", "...)
		}
		if v.kind == KindRecord {
			text = append(append(text, v.Names().At(i)...), ": "...)
		}
		text = item.AppendString(text, limit)
	}
	return append(text, brackets[v.kind][1])
}

// appendDouble writes f as Java does: plain from 0.001 up to 1e7, else like 1.25E10.
func appendDouble(text []byte, f float64) []byte {
	switch size := math.Abs(f); {
	case math.IsNaN(f):
		return append(text, "NaN"...)
	case math.IsInf(f, 1):
		return append(text, "Infinity"...)
	case math.IsInf(f, -1):
		return append(text, "-Infinity"...)
	case size == 0 || size >= 1e-3 && size < 1e7:
		return appendWithPoint(text, strconv.FormatFloat(f, 'f', -1, 64))
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f, 'e', -1, 64), "e")
	text = append(appendWithPoint(text, mantissa), 'E')
	if exponent[0] == '-' {
		text = append(text, '-')
	}
	return append(text, strings.TrimLeft(exponent[1:], "0")...)
}

func appendWithPoint(text []byte, digits string) []byte {
	text = append(text, digits...)
	if !strings.Contains(digits, ".") {
		text = append(text, ".0"...)
	}
	return text
}
