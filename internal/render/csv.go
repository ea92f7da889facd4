package render

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tgdb/tgdb/graph"
)

// csv prints a sheet, with a header line if it has titles. Undefined is an
// empty cell and the empty string a quoted one, which encoding/csv cannot do.
func (o *output) csv(s sheet) {
	var text []byte
	line := func(cells []graph.Value) {
		for i, cell := range cells {
			o.comma(i)
			if cell.IsDefined() {
				text = o.cellText(text[:0], cell, false)
				o.csvCell(text, !isFiniteNumber(cell) && looksLikeFormula(text))
			} else if len(cells) == 1 {
				o.write(`""`) // readers skip an empty line
			}
			if !o.more() {
				return
			}
		}
		o.write("\n")
	}
	if s.titles != nil {
		line(stringValues(s.titles))
	}
	for i := 0; i < s.rows && o.more(); i++ {
		line(s.row(i))
	}
}

func (o *output) csvCell(text []byte, guard bool) {
	// Some spreadsheets split at semicolons and tabs, which would start a new cell unguarded.
	quoted := len(text) == 0 || bytes.ContainsAny(text, "\",;\t\n\r")
	if quoted {
		o.write(`"`)
		text = bytes.ReplaceAll(text, []byte(`"`), []byte(`""`))
	}
	if guard {
		o.write("'")
	}
	o.buf = appendSafe(o.buf, text, true)
	if quoted {
		o.write(`"`)
	}
}

// looksLikeFormula reports whether a spreadsheet might run a cell's text.
func looksLikeFormula(text []byte) bool {
	if len(text) > 0 && (text[0] == '\t' || text[0] == '\r' || text[0] == '\n') {
		return true
	}
	first, _ := utf8.DecodeRune(bytes.TrimLeftFunc(text, unicode.IsSpace))
	return strings.ContainsRune("=+-@＝＋－＠", first)
}

func stringValues(texts []string) []graph.Value {
	values := make([]graph.Value, len(texts))
	for i, text := range texts {
		values[i] = graph.String(text)
	}
	return values
}
