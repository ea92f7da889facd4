package render

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
)

// Rows prints a listing in full. A cell is nil, a Boolean, a number, or
// anything that fmt prints as text. In JSON each row is an object.
func Rows(w io.Writer, titles []string, rows [][]any, o Options) error {
	out := newOutput(w)
	s := sheet{titles, len(titles), len(rows), func(i int) []graph.Value {
		cells := make([]graph.Value, len(titles))
		for j, cell := range rows[i] {
			if cell == nil && o.Format == Table {
				cell = ""
			}
			cells[j] = valueOf(cell)
		}
		return cells
	}}
	keys := graph.NewNames(distinctKeys(titles)...)
	switch o.Format {
	case JSON:
		out.jsonArray(s.rows, func(i int) { out.jsonObject(keys, s.row(i)) })
		out.write("\n")
	case JSONL:
		for i := 0; i < s.rows && out.more(); i++ {
			out.jsonObject(keys, s.row(i))
			out.write("\n")
		}
	case CSV:
		out.csv(s)
	default:
		o.MaxRows = 0
		out.table(s, o)
	}
	return out.flush()
}

func valueOf(cell any) graph.Value {
	if _, ok := cell.(fmt.Stringer); !ok {
		switch v := reflect.ValueOf(cell); {
		case cell == nil:
			return graph.Value{}
		case v.Kind() == reflect.Bool:
			return graph.Boolean(v.Bool())
		case v.CanInt():
			return graph.Int(v.Int())
		case v.CanUint():
			return graph.Int(int64(v.Uint()))
		case v.CanFloat():
			return graph.Double(v.Float())
		}
	}
	return graph.String(fmt.Sprint(cell))
}

// Fields are the facts of a summary by name, each as a cell of Rows.
type Fields = map[string]any

// Summary says what a command did: in a sentence for people, or as fields for
// programs.
func Summary(w io.Writer, sentence string, fields Fields, o Options) error {
	switch o.Format {
	case Table:
		_, err := fmt.Fprintln(w, Safe(sentence))
		return err
	case CSV:
		titles := slices.Sorted(maps.Keys(fields))
		row := make([]any, len(titles))
		for i, title := range titles {
			row[i] = fields[title]
		}
		return Rows(w, titles, [][]any{row}, o)
	}
	return Data(w, fields)
}

// Data prints a Go value as one line of JSON.
func Data(w io.Writer, data any) error {
	// What the encoder leaves unescaped lies in strings, where Safe's escapes are JSON too.
	encoder := json.NewEncoder(SafeWriter(w))
	encoder.SetEscapeHTML(false)
	return encoder.Encode(data)
}

// Command prints a command line as in a transcript, below a comment.
func Command(w io.Writer, comment, line string, o Options) {
	fmt.Fprintln(w, o.paint(cyan, "# "+strings.ReplaceAll(comment, "\n", "\n# ")))
	fmt.Fprintln(w, "$", o.paint(bold, Safe(line)))
}
