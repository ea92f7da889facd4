package record

import (
	"math"
	"slices"
	"unsafe"

	"github.com/tgdb/tgdb/graph"
)

// Rows holds the attribute values of a run: a row of cells for each element, by Attribute.Column.
// Only collections, and strings that were set since decoding, cost the garbage collector a pointer.
type Rows struct {
	cells []cell
	text  string        // all decoded strings
	boxes []graph.Value // the values that fit no cell
	extra int           // estimated bytes behind boxes
	rows  [PerRun]row
}

type row struct{ start, width uint32 }

type cell struct {
	form form
	bits uint64
}

// form says what a cell's bits are. Up to formBoxed it is also the stored tag.
type form uint8

const (
	formUnset form = iota
	formUndefined
	formFalse
	formTrue
	formInteger
	formLong
	formDouble
	formBoxed // an index of boxes
	formText  // a start in text, above a length
)

func (r *Rows) row(slot uint32) []cell {
	at := r.rows[slot]
	return r.cells[at.start : at.start+at.width]
}

// Get returns a value, or unset if none was set.
func (r *Rows) Get(slot uint32, column int, unset graph.Value) graph.Value {
	at := r.rows[slot]
	if column >= int(at.width) {
		return unset
	}
	switch c := r.cells[int(at.start)+column]; c.form {
	case formInteger:
		return graph.Integer(int32(c.bits))
	case formText:
		return graph.String(r.text[c.bits>>32:][:uint32(c.bits)])
	case formUnset:
		return unset
	case formFalse, formTrue:
		return graph.Boolean(c.form == formTrue)
	case formLong:
		return graph.Long(int64(c.bits))
	case formDouble:
		return graph.Double(math.Float64frombits(c.bits))
	case formBoxed:
		return r.boxes[c.bits]
	default:
		return graph.Value{}
	}
}

// Has reports whether a row has any cells.
func (r *Rows) Has(slot uint32) bool { return r.rows[slot].width > 0 }

// Width returns the number of columns up to the last one that is set.
func (r *Rows) Width(slot uint32) int {
	cells := r.row(slot)
	for len(cells) > 0 && cells[len(cells)-1].form == formUnset {
		cells = cells[:len(cells)-1]
	}
	return len(cells)
}

// Set stores a value in a row that has at most width columns.
func (r *Rows) Set(slot uint32, column, width int, v graph.Value) {
	if column >= int(r.rows[slot].width) {
		start := len(r.cells)
		r.cells = grow(r.cells, width)[:start+width]
		copy(r.cells[start:], r.row(slot))
		r.rows[slot] = row{uint32(start), uint32(width)}
	}
	switch c := &r.row(slot)[column]; v.Kind() {
	case graph.KindUndefined:
		*c = cell{form: formUndefined}
	case graph.KindBoolean:
		*c = cell{form: formFalse + form(v.Int())}
	case graph.KindInteger:
		*c = cell{formInteger, uint64(v.Int())}
	case graph.KindLong:
		*c = cell{formLong, uint64(v.Int())}
	case graph.KindDouble:
		*c = cell{formDouble, math.Float64bits(v.Float())}
	default:
		if c.form != formBoxed {
			*c = cell{formBoxed, uint64(len(r.boxes))}
			r.boxes = append(grow(r.boxes, 1), v)
		}
		r.boxes[c.bits] = v
		r.extra += sizeBehind(v)
	}
}

// grow makes room for n more items. Runs tend to fill up, so a small one takes large steps.
func grow[T any](items []T, n int) []T {
	if len(items)+n <= cap(items) {
		return items
	}
	return slices.Grow(items, max(n, 8, min(7*len(items), PerRun-len(items))))
}

// Clear unsets a whole row.
func (r *Rows) Clear(slot uint32) { r.rows[slot] = row{} }

const valueSize = int(unsafe.Sizeof(graph.Value{}))

// Size implements run.Run.
func (r *Rows) Size() int {
	return int(unsafe.Sizeof(*r)) + cap(r.cells)*int(unsafe.Sizeof(cell{})) + len(r.text) + cap(r.boxes)*valueSize + r.extra
}

func sizeBehind(v graph.Value) int {
	size := len(v.Text())
	for _, item := range v.Items() {
		size += valueSize + sizeBehind(item)
	}
	return size
}
