package record_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage/run"
	"github.com/tgdb/tgdb/txn/internal/record"
)

func TestRowsKeepEveryKindOfValueThroughOverwritingAndEncoding(t *testing.T) {
	values := []graph.Value{
		{}, graph.Boolean(false), graph.Boolean(true), graph.Long(5), graph.Long(math.MinInt64),
		graph.Double(math.Copysign(0, -1)), graph.Double(math.NaN()), graph.List(graph.Integer(1)),
		graph.String(""), graph.String("ab"), graph.String(strings.Repeat("ab", 200)),
	}
	for _, n := range []int32{-9, -8, 0, 103, 104, 1<<27 - 1, 1 << 27, -1 << 27, -1<<27 - 1, math.MaxInt32, math.MinInt32} {
		values = append(values, graph.Integer(n))
	}
	const columns = 3
	unset, random := graph.String("unset"), rand.New(rand.NewPCG(1, 1))
	rows, model := new(record.Rows), map[[2]int]graph.Value{}
	for range 6 {
		for range 20_000 {
			slot, column, v := random.IntN(record.PerRun), random.IntN(columns), values[random.IntN(len(values))]
			rows.Set(uint32(slot), column, v)
			if model[[2]int{slot, column}] = v; random.IntN(10) == 0 {
				rows.Clear(uint32(slot))
				for column := range columns {
					delete(model, [2]int{slot, column})
				}
			}
		}
		decoded := new(record.Rows)
		stored := run.Encode(func(e *run.Encoder) { rows.Encode(e, 0) })
		if err := run.Decode(stored, func(d *run.Decoder) { decoded.Decode(d, 0) }); err != nil {
			t.Fatal(err)
		}
		for i := range record.PerRun * (columns + 1) {
			slot, column := i%record.PerRun, i/record.PerRun
			want, ok := model[[2]int{slot, column}]
			if !ok {
				want = unset
			}
			for _, r := range []*record.Rows{rows, decoded} {
				if got := r.Get(uint32(slot), column, unset); !got.Equal(want) {
					t.Fatalf("row %d, column %d is %v, want %v", slot, column, got, want)
				}
			}
		}
		rows = decoded
	}
}
