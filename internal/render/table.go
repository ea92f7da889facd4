package render

import (
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/tgdb/tgdb/graph"
)

// A grid draws a sheet in a box. It passes over the rows twice, to measure and
// to print, and so holds one cell's text at a time. (go-pretty's tables hold
// them all, and took 3.6 µs and 500 bytes a row.)
type grid struct {
	*output
	options Options
	alone   bool  // there is one column
	widths  []int // of the columns that are shown
	hidden  bool  // further columns do not fit
	raw     []byte
	safe    []byte
}

const (
	// widestPadding keeps one long cell from widening all rows of a table that is not cut.
	widestPadding = 120
	narrowest     = 8
	cellFrame     = len("| ") + len(" ")
)

// table prints a sheet, and returns how many of its rows.
func (o *output) table(s sheet, options Options) (shown int) {
	if options.MaxRows > 0 {
		s.rows = min(s.rows, options.MaxRows)
	}
	if s.rows == 0 && s.titles == nil {
		return 0
	}
	g := grid{output: o, options: options, alone: s.columns == 1, widths: make([]int, s.columns)}
	titles := stringValues(s.titles)
	g.measure(titles)
	for i := 0; i < s.rows && o.err == nil; i++ {
		g.measure(s.row(i))
	}
	g.fit()

	g.rule("┌", "┬", "┐")
	if s.titles != nil {
		g.line(titles, bold)
	}
	if s.titles != nil && s.rows > 0 {
		g.rule("├", "┼", "┤")
	}
	for i := 0; i < s.rows && o.more(); i++ {
		g.line(s.row(i), "")
	}
	g.rule("└", "┴", "┘")
	return s.rows
}

// text returns a cell's text, valid until the next call, and its width.
func (g *grid) text(v graph.Value) (text []byte, width int) {
	if g.options.Width > 0 && !v.IsElement() {
		const bytesPerColumn = 16
		limit := g.options.Width * bytesPerColumn
		if g.raw = v.AppendString(g.raw[:0], limit); len(g.raw) > limit {
			g.raw = append([]byte(strings.ToValidUTF8(string(g.raw[:limit]), "")), "…"...)
		}
	} else {
		g.raw = g.cellText(g.raw[:0], v, g.alone)
	}
	if isPlain(g.raw) {
		return g.raw, len(g.raw)
	}
	g.safe = appendSafe(g.safe[:0], g.raw, false)
	return g.safe, runewidth.StringWidth(string(g.safe))
}

func (g *grid) measure(cells []graph.Value) {
	g.fail(g.ctx.Err())
	for i, cell := range cells {
		_, width := g.text(cell)
		g.widths[i] = max(g.widths[i], width)
	}
}

// fit narrows the widest columns until the table fits, and hides the last
// columns if that is not enough.
func (g *grid) fit() {
	room := g.options.Width - len("|")
	widest := widestPadding
	if g.options.Width > 0 {
		for len(g.widths) > 1 && g.span(narrowest) > room {
			if !g.hidden {
				g.hidden, room = true, room-cellFrame-1
			}
			g.widths = g.widths[:min(len(g.widths)-1, g.options.Width)]
		}
		widest = min(slices.Max(g.widths), g.options.Width)
		for widest > 1 && g.span(widest) > room {
			widest--
		}
	}
	for i, width := range g.widths {
		g.widths[i] = min(width, widest)
	}
}

// span returns the columns' total width if none is wider than widest.
func (g *grid) span(widest int) (total int) {
	for _, width := range g.widths {
		total += min(width, widest) + cellFrame
	}
	return total
}

func (g *grid) rule(left, joint, right string) {
	var parts []string
	for _, width := range g.widths {
		parts = append(parts, strings.Repeat("─", width+2))
	}
	if g.hidden {
		parts = append(parts, "───")
	}
	g.write(g.options.paint(faint, left+strings.Join(parts, joint)+right) + "\n")
}

func (g *grid) line(cells []graph.Value, s style) {
	bar := g.options.paint(faint, "│")
	for i := 0; i < len(g.widths) && g.more(); i++ {
		g.write(bar)
		g.cell(cells[i], g.widths[i], s)
	}
	if g.hidden {
		g.write(bar + " … ")
	}
	g.write(bar)
	g.write("\n")
}

func (g *grid) cell(v graph.Value, room int, s style) {
	text, width := g.text(v)
	if width > room && g.options.Width > 0 {
		cut := runewidth.Truncate(string(text), room, "…")
		text, width = []byte(cut), runewidth.StringWidth(cut)
	}
	before, after := 0, max(room-width, 0)
	if v.IsNumber() {
		before, after = after, before
	}
	if !v.IsDefined() {
		s = faint
	}
	g.spaces(1 + before)
	if s != "" {
		g.write(g.options.paint(s, string(text)))
	} else {
		g.buf = append(g.buf, text...)
	}
	g.spaces(after + 1)
}

func (g *grid) spaces(n int) {
	for range n {
		g.buf = append(g.buf, ' ')
	}
}
