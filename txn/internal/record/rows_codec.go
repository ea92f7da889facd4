package record

import (
	"math"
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
		for column := range width {
			if c := r.cells[column*PerRun+slot]; c.form() < formInteger {
				e.PackByte(byte(c.form()))
			} else if v := r.Get(uint32(slot), column, graph.Value{}); v.IsNumber() {
				packNumber(e, v)
			} else if v.Kind() == graph.KindString {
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

func packNumber(e *run.Encoder, v graph.Value) {
	if v.Kind() == graph.KindDouble {
		e.PackByte(byte(formDouble))
		e.Pack(bits.ReverseBytes64(math.Float64bits(v.Float()))) // round numbers end in zero bytes
		return
	}
	n := v.Int()
	switch tag := n - smallestInteger + tagSmallest; {
	case v.Kind() == graph.KindLong:
		e.PackByte(byte(formLong))
	case tag >= tagSmallest && tag < tagString:
		e.PackByte(byte(tag))
		return
	default:
		e.PackByte(byte(formInteger))
	}
	e.Pack(uint64(n<<1 ^ n>>63))
}

// Decode implements run.Run.
func (r *Rows) Decode(d *run.Decoder, _ uint32) {
	d.Fields(2)
	r.boxes = run.ReadList(d, readValue)
	for _, v := range r.boxes {
		r.extra += sizeBehind(v)
	}
	u := rowUnpacker{Packed: d.Packed(), rows: r}
	u.left = u.Count()
	u.lastText = make([]uint64, u.Count())
	r.cells = make([]cell, len(u.lastText)*PerRun)
	for slot := range PerRun {
		width := int(u.Uint32())
		if width > min(len(u.lastText), u.left) {
			run.Damaged("a row of attributes is wider than its run allows")
		}
		for column := range width {
			r.cells[column*PerRun+slot] = u.cell(column)
		}
		u.left -= width
	}
	if u.End(); u.boxes != len(r.boxes) {
		run.Damaged("a run has %d collections for %d cells", len(r.boxes), u.boxes)
	}
	r.text = u.text.String()
}

type rowUnpacker struct {
	run.Packed
	rows     *Rows
	left     int // cells
	text     strings.Builder
	lastText []uint64 // by column, a start above a length
	boxes    int
}

func (u *rowUnpacker) cell(column int) cell {
	tag := u.Byte()
	switch f := form(tag); {
	case tag >= tagString:
		u.lastText[column] = u.textAfter(u.lastText[column], uint64(tag-tagString))
		return u.wideCell(formText, u.lastText[column])
	case tag >= tagSmallest:
		return newCell(formSmall, int(tag)-tagSmallest+smallestInteger)
	case f == formInteger:
		return u.rows.integerCell(int32(u.Delta(0)))
	case f == formLong:
		n := u.Uint64()
		return u.wideCell(f, n>>1^-(n&1))
	case f == formDouble:
		return u.wideCell(f, bits.ReverseBytes64(u.Uint64()))
	case f == formBoxed:
		u.boxes++
		return newCell(f, u.boxes-1)
	case f > formBoxed:
		run.Damaged("an attribute has the unknown tag %d", tag)
	}
	return newCell(form(tag), 0)
}

func (u *rowUnpacker) wideCell(f form, bits uint64) cell {
	if u.rows.wide == nil {
		u.rows.wide = make([]uint64, 0, min(u.left, PerRun))
	}
	return u.rows.wideCell(f, bits)
}

func (u *rowUnpacker) textAfter(last, shared uint64) uint64 {
	if shared > uint64(uint32(last)) {
		run.Damaged("a string shares more than its predecessor has")
	}
	start, rest := last>>32, u.Text()
	if len(rest) > 0 {
		if u.text.Cap() == 0 {
			u.text.Grow(2 * (len(rest) + u.Left()))
		}
		prefix := u.text.String()[start:][:shared]
		start = uint64(u.text.Len())
		u.text.WriteString(prefix)
		u.text.Write(rest)
	}
	return start<<32 | (shared + uint64(len(rest)))
}
