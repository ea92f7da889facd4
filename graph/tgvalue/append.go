package tgvalue

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf16"

	"github.com/tgdb/tgdb/graph"
)

// Append appends a value, which must belong to the domain. The result is ASCII.
func Append(dst []byte, v graph.Value, d *graph.Domain) []byte {
	switch v.Kind() {
	case graph.KindUndefined:
		return append(dst, 'n')
	case graph.KindBoolean:
		if v.Bool() {
			return append(dst, 't')
		}
		return append(dst, 'f')
	case graph.KindInteger, graph.KindLong, graph.KindDouble:
		return v.AppendString(dst, math.MaxInt)
	case graph.KindString:
		if text := v.Text(); d.IsEnum() && text != "n" && text != "u" {
			return AppendName(dst, text)
		}
		return AppendQuoted(dst, v.Text())
	default:
		return appendItems(dst, v, d)
	}
}

func appendItems(dst []byte, v graph.Value, d *graph.Domain) []byte {
	dst = append(dst, brackets(d.Kind)[0])
	for i, item := range v.Items() {
		if i > 0 {
			dst = append(dst, ' ')
		}
		switch {
		case d.Kind == graph.KindRecord:
			item, _ = v.Component(d.Components[i].Name)
			dst = Append(dst, item, d.Components[i].Domain)
		case d.Kind == graph.KindMap && i%2 == 0:
			dst = append(Append(dst, item, d.Key), " -"...)
		default:
			dst = Append(dst, item, d.Element)
		}
	}
	return append(dst, brackets(d.Kind)[1])
}

// AppendName appends a name as a word if it is one, and else as a string.
func AppendName(dst []byte, name string) []byte {
	outsideWord := func(r rune) bool { return r > '~' || endsWord(byte(r)) }
	if name == "" || strings.ContainsFunc(name, outsideWord) || strings.Contains(name, "//") {
		return AppendQuoted(dst, name)
	}
	return append(dst, name...)
}

// AppendQuoted appends text as a string.
func AppendQuoted(dst []byte, text string) []byte {
	dst = append(dst, '"')
	for _, r := range text {
		if ' ' <= r && r <= '~' && r != '"' && r != '\\' {
			dst = append(dst, byte(r))
		} else if i := strings.IndexRune(escaped, r); i >= 0 {
			dst = append(dst, '\\', escapeLetters[i])
		} else {
			for _, unit := range utf16.AppendRune(nil, r) {
				dst = fmt.Appendf(dst, `\u%04x`, unit)
			}
		}
	}
	return append(dst, '"')
}
