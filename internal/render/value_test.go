package render

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"
	"pgregory.net/rapid"

	"github.com/tgdb/tgdb/graph"
)

func printed(v graph.Value, o Options) string {
	var b strings.Builder
	if err := Value(context.Background(), &b, v, o); err != nil {
		return err.Error()
	}
	return b.String()
}

func record(names []string, values ...graph.Value) graph.Value {
	r, components := graph.NewNames(names...).Record()
	copy(components, values)
	return r
}

func TestFormats(t *testing.T) {
	one, text, none := graph.Int(1), graph.String, graph.Value{}
	for _, c := range []struct {
		value                   graph.Value
		json, jsonl, csv, table string
	}{
		{none, "null", "null", `""`, "undefined"},
		{graph.Double(-2), "-2.0", "-2.0", "-2.0", "-2.0"},
		{graph.Double(math.Inf(-1)), `"-Infinity"`, `"-Infinity"`, "'-Infinity", "-Infinity"},
		{text("a\n\"b\"\x1b\u009b"), `"a\n\"b\"\u001b\u009b"`, `"a\n\"b\"\u001b\u009b"`, "\"a\n\"\"b\"\"\\u001b\\u009b\"", "a\n\"b\"\\u001b\\u009b"},
		{graph.List(), "[]", "", "", "0 rows"},
		{graph.Set(graph.Int(100), text("界"), one), `[100,"界",1]`, "100\n\"界\"\n1", "100\n界\n1", `
┌─────┐
│ 100 │
│ 界  │
│   1 │
└─────┘`},
		{graph.List(graph.Tuple(one, none), graph.Tuple(text(""), graph.List(one, one))), `[[1,null],["",[1,1]]]`, "[1,null]\n[\"\",[1,1]]", "1,\n\"\",\"[1, 1]\"", `
┌───┬───────────┐
│ 1 │ undefined │
│   │ [1, 1]    │
└───┴───────────┘`},
		{graph.Map(one, text("@a")), `[{"key":1,"value":"@a"}]`, `{"key":1,"value":"@a"}`, "key,value\n1,'@a", `
┌─────┬───────┐
│ key │ value │
├─────┼───────┤
│   1 │ @a    │
└─────┴───────┘`},
		{graph.List(record([]string{"b", "a"}, one, text(" -1"))), `[{"b":1,"a":" -1"}]`, `{"b":1,"a":" -1"}`, "b,a\n1,' -1", `
┌───┬─────┐
│ b │ a   │
├───┼─────┤
│ 1 │  -1 │
└───┴─────┘`},
		{graph.NewNames("=n").Table([]graph.Value{one}), `[[1]]`, `{"=n":1}`, "'=n\n1", `
┌────┐
│ =n │
├────┤
│  1 │
└────┘`},
		{graph.NewNames("n", "n").Table([]graph.Value{graph.Tuple(one, one)}), `[[1,1]]`, `{"n":1,"n_2":1}`, "n,n\n1,1", `
┌───┬───┐
│ n │ n │
├───┼───┤
│ 1 │ 1 │
└───┴───┘`},
	} {
		for format, want := range map[Format]string{JSON: c.json, JSONL: c.jsonl, CSV: c.csv, Table: c.table} {
			want = strings.TrimPrefix(want+"\n", "\n")
			if got := printed(c.value, Options{Format: format}); got != want {
				t.Errorf("%v as %v:\n%s\nwant\n%s", c.value, format, got, want)
			}
		}
	}
}

func TestATableIsCutToATerminal(t *testing.T) {
	row := graph.Tuple(graph.Int(7), graph.String("a long line of text"), graph.String("a second one"), graph.String("and a third"))
	const want = `┌───┬──────────┬──────────┬───┐
│ 7 │ a long … │ a secon… │ … │
│ 7 │ a long … │ a secon… │ … │
└───┴──────────┴──────────┴───┘
3 rows, 1 more than shown
`
	if got := printed(graph.List(row, row, row), Options{Width: 32, MaxRows: 2}); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAnyTextStaysText(t *testing.T) {
	awkward := rapid.StringOf(rapid.OneOf(rapid.Rune(), rapid.SampledFrom([]rune("\x1b\a\r\n\t\u009b\u202e\x7f\"\\,;=+-@ 界"))))
	rapid.Check(t, func(t *rapid.T) {
		cells := rapid.SliceOfN(awkward, 1, 8).Draw(t, "cells")
		row := graph.Tuple(stringValues(cells)...)
		if len(cells) == 1 {
			row = row.Items()[0]
		}
		table := graph.NewNames(cells...).Table([]graph.Value{row})
		for _, format := range []Format{Table, JSON, JSONL, CSV} {
			out := strings.NewReplacer("\r\n", "", "\n", "", "\t", "").Replace(printed(table, Options{Format: format}))
			if strings.ContainsAny(out, "\x00\x1b\a\r\u009b\u202e\x7f") {
				t.Fatalf("%v passes on a control character: %q", format, out)
			}
		}
		var rows [][]string
		if err := json.Unmarshal([]byte(printed(table, Options{Format: JSON})), &rows); err != nil || !slices.Equal(rows[0], cells) {
			t.Fatalf("JSON reads back as %q: %v", rows, err)
		}
		rows, err := csv.NewReader(strings.NewReader(printed(table, Options{Format: CSV}))).ReadAll()
		if err != nil || len(rows) != 2 || len(rows[1]) != len(cells) {
			t.Fatalf("CSV reads back as %q: %v", rows, err)
		}
		for _, cell := range slices.Concat(rows...) {
			if strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
				t.Fatalf("%q is a formula", cell)
			}
		}
		width := rapid.IntRange(20, 100).Draw(t, "width")
		for line := range strings.Lines(printed(table, Options{Width: width})) {
			if runewidth.StringWidth(line) > width {
				t.Fatalf("%q is wider than %d", line, width)
			}
		}
	})
}

// A cancellingWriter ends its context at the first write.
type cancellingWriter struct {
	cancel  func()
	written int
}

func (w *cancellingWriter) Write(text []byte) (int, error) {
	w.cancel()
	w.written += len(text)
	return len(text), nil
}

func TestAnEndlessResultIsStreamedOrRefused(t *testing.T) {
	endless := graph.String(strings.Repeat("x", 1000))
	for range 60 {
		endless = graph.List(endless, endless)
	}
	ctx, cancel := context.WithCancel(t.Context())
	w := &cancellingWriter{cancel: cancel}
	if err := Value(ctx, w, endless, Options{Format: JSON}); !errors.Is(err, context.Canceled) || w.written > 2*pieceSize {
		t.Errorf("wrote %d bytes: %v", w.written, err)
	}
	if err := Value(t.Context(), io.Discard, endless, Options{Width: 80}); err != nil {
		t.Errorf("cut to a terminal: %v", err)
	}
	if err := Value(t.Context(), io.Discard, endless, Options{Format: CSV}); err == nil || !strings.Contains(err.Error(), "limit of 64.0 MiB") {
		t.Errorf("as CSV: %v", err)
	}
}

func TestSafeWriterJoinsASplitCharacter(t *testing.T) {
	var b strings.Builder
	w := SafeWriter(&b)
	for _, c := range []byte("界\u009b\xff\n") {
		if _, err := w.Write([]byte{c}); err != nil {
			t.Fatal(err)
		}
	}
	if want := "界\\u009b\\xff\n"; b.String() != want {
		t.Errorf("got %q, want %q", b.String(), want)
	}
}

func BenchmarkValue(b *testing.B) {
	rows := make([]graph.Value, 100_000)
	for i := range rows {
		rows[i] = graph.Tuple(graph.Int(int64(i)), graph.String("v1234: Const"), graph.String("hello"))
	}
	table := graph.NewNames("a", "b", "c").Table(rows)
	for _, format := range []Format{Table, JSON, JSONL, CSV} {
		b.Run(format.String(), func(b *testing.B) {
			for b.Loop() {
				if err := Value(b.Context(), io.Discard, table, Options{Format: format}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
