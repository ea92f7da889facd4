package record

import (
	"math"
	"slices"
	"unsafe"

	"github.com/tgdb/tgdb/graph"
)

// Rows holds the attribute values of a run: a row for each element, by Attribute.Column. The cells
// are small and lie column by column, so that one attribute of many elements stays in the CPU's cache.
// Only collections, and strings that were set since decoding, cost the garbage collector a pointer.
type Rows struct {
	cells []cell        // PerRun for each column
	wide  []uint64      // the numbers that fit no cell, and where in text each string is
	text  string        // all decoded strings
	boxes []graph.Value // all other values
	extra int           // estimated bytes behind boxes
}

// A cell has a form in its low bits, below a signed payload.
type cell int32

// form says where a cell's value is. Up to formBoxed it is also the stored tag.
type form uint8

const (
	formUnset form = iota
	formUndefined
	formFalse
	formTrue
	formInteger // the payload is an index of wide, as for the next two
	formLong
	formDouble
	formBoxed // an index of boxes
	formText  // an index of wide, which has a start in text above a length
	formSmall // the payload is an Integer

	formBits = 4
)

func newCell(f form, payload int) cell { return cell(payload)<<formBits | cell(f) }

func (c cell) form() form   { return form(c & (1<<formBits - 1)) }
func (c cell) payload() int { return int(c >> formBits) }

func (f form) isWide() bool { return f >= formInteger && f <= formDouble || f == formText }

// Get returns a value, or unset if none was set.
func (r *Rows) Get(slot uint32, column int, unset graph.Value) graph.Value {
	at := column*PerRun + int(slot)
	if at >= len(r.cells) {
		return unset
	}
	switch c := r.cells[at]; c.form() {
	case formSmall:
		return graph.Integer(int32(c.payload()))
	case formText:
		span := r.wide[c.payload()]
		return graph.String(r.text[span>>32:][:uint32(span)])
	case formUnset:
		return unset
	case formFalse, formTrue:
		return graph.Boolean(c.form() == formTrue)
	case formInteger:
		return graph.Integer(int32(r.wide[c.payload()]))
	case formLong:
		return graph.Long(int64(r.wide[c.payload()]))
	case formDouble:
		return graph.Double(math.Float64frombits(r.wide[c.payload()]))
	case formBoxed:
		return r.boxes[c.payload()]
	default:
		return graph.Value{}
	}
}

// Width returns the number of columns up to the last one that is set.
func (r *Rows) Width(slot uint32) int {
	width := len(r.cells) / PerRun
	for width > 0 && r.cells[(width-1)*PerRun+int(slot)] == 0 {
		width--
	}
	return width
}

// Set stores a value.
func (r *Rows) Set(slot uint32, column int, v graph.Value) {
	if end := (column + 1) * PerRun; end > len(r.cells) {
		r.cells = slices.Grow(r.cells, end-len(r.cells))[:end]
	}
	c := &r.cells[column*PerRun+int(slot)]
	if c.form() == formBoxed {
		r.boxes[c.payload()] = graph.Value{} // it may be large
	}
	if *c = 0; len(r.wide)+len(r.boxes) > 2*len(r.cells) {
		r.dropUnused()
	}
	switch v.Kind() {
	case graph.KindUndefined:
		*c = newCell(formUndefined, 0)
	case graph.KindBoolean:
		*c = newCell(formFalse+form(v.Int()), 0)
	case graph.KindInteger:
		*c = r.integerCell(int32(v.Int()))
	case graph.KindLong:
		*c = r.wideCell(formLong, uint64(v.Int()))
	case graph.KindDouble:
		*c = r.wideCell(formDouble, math.Float64bits(v.Float()))
	default:
		*c = r.boxedCell(v)
	}
}

func (r *Rows) integerCell(n int32) cell {
	if c := newCell(formSmall, int(n)); c.payload() == int(n) {
		return c
	}
	return r.wideCell(formInteger, uint64(n))
}

func (r *Rows) wideCell(f form, bits uint64) cell {
	r.wide = append(grow(r.wide), bits)
	return newCell(f, len(r.wide)-1)
}

func (r *Rows) boxedCell(v graph.Value) cell {
	r.boxes, r.extra = append(grow(r.boxes), v), r.extra+sizeBehind(v)
	return newCell(formBoxed, len(r.boxes)-1)
}

// grow makes room for one more item. Runs tend to fill up, so a small one takes large steps.
func grow[T any](items []T) []T {
	if len(items) < cap(items) {
		return items
	}
	return slices.Grow(items, max(8, min(7*len(items), PerRun-len(items))))
}

// dropUnused forgets the values that have been overwritten.
func (r *Rows) dropUnused() {
	wide, boxes := r.wide, r.boxes
	r.wide, r.boxes, r.extra = nil, nil, 0
	for i, c := range r.cells {
		if c.form().isWide() {
			r.cells[i] = r.wideCell(c.form(), wide[c.payload()])
		} else if c.form() == formBoxed {
			r.cells[i] = r.boxedCell(boxes[c.payload()])
		}
	}
}

// Clear unsets a whole row.
func (r *Rows) Clear(slot uint32) {
	for at := int(slot); at < len(r.cells); at += PerRun {
		r.cells[at] = 0
	}
}

const valueSize = int(unsafe.Sizeof(graph.Value{}))

// Size implements run.Run.
func (r *Rows) Size() int {
	return int(unsafe.Sizeof(*r)) + 4*cap(r.cells) + 8*cap(r.wide) + len(r.text) + cap(r.boxes)*valueSize + r.extra
}

func sizeBehind(v graph.Value) int {
	size := len(v.Text())
	for _, item := range v.Items() {
		size += valueSize + sizeBehind(item)
	}
	return size
}
