package render

import (
	"context"
	"io"
	"strconv"

	"github.com/tgdb/tgdb/graph"
)

// Value prints a query's result as it goes. The transaction of the result's
// vertices and edges must still be open.
func Value(ctx context.Context, w io.Writer, v graph.Value, o Options) error {
	out := &output{ctx: ctx, w: w}
	if v.Kind() == graph.KindObject {
		v = v.Object().Plain()
	}
	switch {
	case o.Format == JSON:
		out.json(v)
		out.write("\n")
	case o.Format == JSONL:
		out.jsonLines(v)
	case o.Format == CSV:
		out.csv(sheetOf(v))
	case v.IsCollection() || v.Kind() == graph.KindMap || v.Kind() == graph.KindRecord:
		s := sheetOf(v)
		out.count(s.rows, out.table(s, o), o)
	default:
		out.buf = append(appendSafe(out.buf, out.cellText(nil, v, true), true), '\n')
	}
	return out.flush()
}

// count says how many rows a result has, unless that is plain to see.
func (o *output) count(rows, shown int, options Options) {
	const plainToSee = 5
	switch {
	case shown < rows:
		o.write(options.paint(faint, Count(rows, "row", "rows")+", "+groupDigits(rows-shown)+" more than shown") + "\n")
	case rows == 0 || rows > plainToSee:
		o.write(options.paint(faint, Count(rows, "row", "rows")) + "\n")
	}
}

// Count returns a number with its noun, such as "1,200 vertices".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return groupDigits(n) + " " + many
}

func groupDigits(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Size returns a number of bytes in a unit that suits it.
func Size(bytes int64) string {
	if bytes < 1<<10 {
		return strconv.FormatInt(bytes, 10) + " B"
	}
	size, unit := float64(bytes)/(1<<10), 0
	for ; size >= 1<<10 && unit < 3; unit++ {
		size /= 1 << 10
	}
	return strconv.FormatFloat(size, 'f', 1, 64) + " " + "KMGT"[unit:unit+1] + "iB"
}
