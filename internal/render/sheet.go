package render

import (
	"fmt"
	"strconv"

	"github.com/tgdb/tgdb/graph"
)

// A sheet is a value laid out in rows and columns.
type sheet struct {
	titles  []string // nil if the columns have none
	columns int
	rows    int
	row     func(i int) []graph.Value
}

// Sheet lays a value out as the table and csv formats do. The titles are nil
// if the columns have none. The caller must not change a row.
func Sheet(v graph.Value) (titles []string, rows int, row func(i int) []graph.Value) {
	s := sheetOf(v)
	return s.titles, s.rows, s.row
}

func sheetOf(v graph.Value) sheet {
	items := v.Items()
	whole := func(int) []graph.Value { return items }
	spread := func(i int) []graph.Value { return items[i].Items() }
	switch v.Kind() {
	case graph.KindObject:
		return sheetOf(v.Object().Plain())
	case graph.KindTable:
		return sheet{titlesOf(v.Names()), v.Names().Len(), len(items), func(i int) []graph.Value { return tableRow(v, i) }}
	case graph.KindMap:
		return sheet{[]string{"key", "value"}, 2, v.Len(), func(i int) []graph.Value { return items[2*i : 2*i+2] }}
	case graph.KindRecord:
		return sheet{titlesOf(v.Names()), len(items), min(len(items), 1), whole}
	case graph.KindTuple:
		return sheet{nil, len(items), min(len(items), 1), whole}
	case graph.KindList, graph.KindSet:
		if haveOneShape(items) {
			return sheet{titlesOf(items[0].Names()), items[0].Len(), len(items), spread}
		}
	default:
		items = []graph.Value{v}
	}
	return sheet{nil, 1, len(items), func(i int) []graph.Value { return items[i : i+1] }}
}

// tableRow hides that a table of one column holds bare values.
func tableRow(table graph.Value, i int) []graph.Value {
	rows := table.Items()
	if table.Names().Len() != 1 {
		return rows[i].Items()
	}
	return rows[i : i+1]
}

// haveOneShape reports whether the items are tuples of one length, or records
// with the same names in the same order.
func haveOneShape(items []graph.Value) bool {
	if len(items) == 0 || items[0].Len() == 0 || items[0].Kind() != graph.KindTuple && items[0].Kind() != graph.KindRecord {
		return false
	}
	first := items[0]
	for _, item := range items[1:] {
		if item.Kind() != first.Kind() || item.Len() != first.Len() {
			return false
		}
		for i := range first.Names().Len() {
			if item.Names().At(i) != first.Names().At(i) {
				return false
			}
		}
	}
	return true
}

func titlesOf(names graph.Names) []string {
	var titles []string
	for i := range names.Len() {
		titles = append(titles, names.At(i))
	}
	return titles
}

// distinctKeys makes titles fit to be an object's keys: an empty or repeated
// one gets its column's number.
func distinctKeys(titles []string) []string {
	keys, taken := make([]string, len(titles)), map[string]bool{"": true}
	for i, key := range titles {
		for taken[key] {
			key += "_" + strconv.Itoa(i+1)
		}
		keys[i], taken[key] = key, true
	}
	return keys
}

// maxCell bounds the text of a collection in one cell, which can be far larger
// than the value because a value may hold another many times over.
const maxCell = 64 << 20

// cellText appends a value's text form. A value that stands alone has room for
// an element's ends and attributes.
func (o *output) cellText(text []byte, v graph.Value, alone bool) []byte {
	if alone && v.IsElement() {
		return appendElement(text, v)
	}
	text = v.AppendString(text, maxCell)
	if len(text) > maxCell && v.Kind() != graph.KindString {
		o.fail(fmt.Errorf("the text of one cell is longer than the limit of %s; the json format has no such limit", Size(maxCell)))
		return nil
	}
	return text
}
