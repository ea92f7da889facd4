package record

import (
	"math/bits"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage/run"
)

// A stored cell starts with a tag: a form, a small Integer, or a string with the length of the prefix
// that it shares with the string before it in its column.
const (
	tagSmallest     = 16
	smallestInteger = -8
	tagString       = 128
	maxPrefix       = 255 - tagString
)

// Encode implements run.Run.
func (r *Rows) Encode(e *run.Encoder, _ uint32) bool {
	var widths [PerRun]int
	cells, columns := 0, 0
	for slot := range widths {
		widths[slot] = r.Width(uint32(slot))
		cells, columns = cells+widths[slot], max(columns, widths[slot])
	}
	e.Pack(uint64(cells))
	e.Pack(uint64(columns))

	lastText := make([]string, columns)
	var collections []graph.Value
	for slot, width := range widths {
		e.Pack(uint64(width))
		for column, c := range r.row(uint32(slot))[:width] {
			if c.form < formBoxed {
				packScalar(e, c)
			} else if v := r.Get(uint32(slot), column, graph.Value{}); v.Kind() == graph.KindString {
				shared := run.SharedPrefix(v.Text(), lastText[column], maxPrefix)
				e.PackByte(byte(tagString + shared))
				e.PackText(v.Text()[shared:])
				lastText[column] = v.Text()
			} else {
				e.PackByte(byte(formBoxed))
				collections = append(collections, v)
			}
		}
	}
	e.Array(2)
	run.WriteList(e, collections, writeValue)
	e.EndPack()
	return cells > 0
}

func packScalar(e *run.Encoder, c cell) {
	n := int64(c.bits)
	if tag := n - smallestInteger + tagSmallest; c.form == formInteger && tag >= tagSmallest && tag < tagString {
		e.PackByte(byte(tag))
		return
	}
	switch e.PackByte(byte(c.form)); c.form {
	case formInteger, formLong:
		e.Pack(uint64(n<<1 ^ n>>63))
	case formDouble:
		e.Pack(bits.ReverseBytes64(c.bits)) // round numbers end in zero bytes
	default:
	}
}

// Decode implements run.Run.
func (r *Rows) Decode(d *run.Decoder, _ uint32) {
	d.Fields(2)
	r.boxes = run.ReadList(d, readValue)
	for _, v := range r.boxes {
		r.extra += sizeBehind(v)
	}
	u := rowUnpacker{Packed: d.Packed()}
	r.cells = make([]cell, u.Count())
	u.lastText = make([]cell, u.Count())

	var filled uint32
	for slot := range r.rows {
		width := u.Uint32()
		if int(width) > min(len(u.lastText), len(r.cells)-int(filled)) {
			run.Damaged("a row of attributes is wider than its run allows")
		}
		r.rows[slot] = row{filled, width}
		for column := range width {
			r.cells[filled+column] = u.cell(column)
		}
		filled += width
	}
	if u.End(); u.boxes != len(r.boxes) {
		run.Damaged("a run has %d collections for %d cells", len(r.boxes), u.boxes)
	}
	r.text = u.text.String()
}

type rowUnpacker struct {
	run.Packed
	text     strings.Builder
	lastText []cell // by column
	boxes    int
}

func (u *rowUnpacker) cell(column uint32) cell {
	tag := u.Byte()
	switch f := form(tag); {
	case tag >= tagString:
		u.lastText[column] = u.textAfter(u.lastText[column], uint64(tag-tagString))
		return u.lastText[column]
	case tag >= tagSmallest:
		return cell{formInteger, uint64(int64(tag) - tagSmallest + smallestInteger)}
	case f == formInteger || f == formLong:
		n := u.Uint64()
		return cell{f, n>>1 ^ -(n & 1)}
	case f == formDouble:
		return cell{f, bits.ReverseBytes64(u.Uint64())}
	case f == formBoxed:
		u.boxes++
		return cell{f, uint64(u.boxes - 1)}
	case f > formBoxed:
		run.Damaged("an attribute has the unknown tag %d", tag)
	}
	return cell{form: form(tag)}
}

func (u *rowUnpacker) textAfter(last cell, shared uint64) cell {
	if shared > uint64(uint32(last.bits)) {
		run.Damaged("a string shares more than its predecessor has")
	}
	start, rest := last.bits>>32, u.Text()
	if len(rest) > 0 {
		if u.text.Cap() == 0 {
			u.text.Grow(2 * (len(rest) + u.Left()))
		}
		prefix := u.text.String()[start:][:shared]
		start = uint64(u.text.Len())
		u.text.WriteString(prefix)
		u.text.Write(rest)
	}
	return cell{formText, start<<32 | (shared + uint64(len(rest)))}
}
