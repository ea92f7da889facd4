package graph_test

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/tgdb/tgdb/graph"
)

func ints(numbers ...int32) []graph.Value {
	values := make([]graph.Value, len(numbers))
	for i, n := range numbers {
		values[i] = graph.Integer(n)
	}
	return values
}

func record(names []string, values ...graph.Value) graph.Value {
	r, components := graph.NewNames(names...).Record()
	copy(components, values)
	return r
}

func TestText(t *testing.T) {
	for want, v := range map[string]graph.Value{
		"undefined":     {},
		"-5":            graph.Integer(-5),
		"1.0":           graph.Double(1),
		"-0.0":          graph.Double(math.Copysign(0, -1)),
		"0.001":         graph.Double(1e-3),
		"1.0E-4":        graph.Double(1e-4),
		"1.25E7":        graph.Double(1.25e7),
		"-Infinity":     graph.Double(math.Inf(-1)),
		"[1, 1]":        graph.List(ints(1, 1)...),
		"{2, 1}":        graph.Set(ints(2, 1, 2)...),
		"<1=4, 2=3>":    graph.Map(ints(1, 2, 2, 3, 1, 4)...),
		"(true, [])":    graph.Tuple(graph.Boolean(true), graph.List()),
		"[a: 1, b: hi]": record([]string{"a", "b"}, graph.Integer(1), graph.String("hi")),
	} {
		if got := v.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEqualValuesShareTheirHash(t *testing.T) {
	groups := [][]graph.Value{
		{{}},
		{graph.Integer(1), graph.Int(1)},
		{graph.Long(1)},
		{graph.Double(1)},
		{graph.Double(math.NaN()), graph.Double(-math.NaN())},
		{graph.String(""), graph.String("a"[:0])},
		{graph.String("ab"), graph.String(string([]byte{'a', 'b'}))},
		{graph.List(ints(1, 2)...), graph.List(ints(1, 2)...)},
		{graph.List(ints(2, 1)...)},
		{graph.Tuple(ints(1, 2)...)},
		{graph.Set(ints(1, 2)...), graph.Set(ints(2, 1, 1)...), graph.DistinctSet(ints(2, 1))},
		{graph.Map(ints(1, 2, 3, 4)...), graph.Map(ints(3, 4, 1, 2)...)},
		{graph.Map(ints(1, 4, 3, 2)...)},
		{record([]string{"a", "b"}, ints(1, 2)...), record([]string{"b", "a"}, ints(2, 1)...)},
		{record([]string{"a", "b"}, ints(2, 1)...)},
	}
	for i, group := range groups {
		for j, others := range groups {
			for _, a := range group {
				if b := others[len(others)-1]; a.Equal(b) != (i == j) || i == j && a.Hash() != b.Hash() {
					t.Errorf("%v and %v: Equal is %v, the hashes are %x and %x", a, b, a.Equal(b), a.Hash(), b.Hash())
				}
			}
		}
	}
}

func TestOrderAndSortKeysAgree(t *testing.T) {
	for _, ascending := range [][]graph.Value{
		{graph.Boolean(false), graph.Boolean(true)},
		{graph.Long(math.MinInt64), graph.Integer(-1), graph.Long(0), graph.Integer(256), graph.Long(math.MaxInt64)},
		{graph.Double(math.Inf(-1)), graph.Double(-2), graph.Double(math.Copysign(0, -1)), graph.Double(0), graph.Double(math.Inf(1)), graph.Double(math.NaN())},
		{graph.String(""), graph.String("Z"), graph.String("a"), graph.String("a\x00"), graph.String("é"), graph.String("😀"), graph.String("\uffff")},
	} {
		for i, a := range ascending {
			for j, b := range ascending {
				order, ok := a.Compare(b)
				if byKey := bytes.Compare(a.AppendSortKey(nil), b.AppendSortKey(nil)); !ok || order != cmp.Compare(i, j) || byKey != order {
					t.Errorf("%q against %q: Compare gives %d, the keys %d", a, b, order, byKey)
				}
			}
		}
	}
	if _, ok := graph.Integer(1).Compare(graph.String("1")); ok {
		t.Error("a number was compared with a string")
	}
}

func TestSetsAndMapsKeepOrderAtAnySize(t *testing.T) {
	for _, size := range []int32{0, 3, 9, 17, 5000} {
		var set graph.SetBuilder
		var entries graph.MapBuilder
		var want []graph.Value
		for i := range 2 * size {
			key := graph.Integer(size - i%size)
			if set.Add(key) != (i < size) || entries.Put(key, graph.Integer(i)) != (i < size) {
				t.Fatalf("size %d: step %d misjudged whether %v is new", size, i, key)
			}
			want = append(want, key)
		}
		s, m := set.Value(), entries.Value()
		if !slices.EqualFunc(s.Items(), want[:size], graph.Value.Equal) || s.Index(graph.Long(1)) >= 0 {
			t.Fatalf("size %d: the set is %s", size, s.Brief())
		}
		for i, key := range s.Items() {
			if got, _ := m.Lookup(key); s.Index(key) != i || m.Index(key) != i || got.Int() != int64(size)+int64(i) {
				t.Fatalf("size %d: %v is misplaced", size, key)
			}
		}
	}
}

func TestWalksOverSharedPartsEnd(t *testing.T) {
	pair := graph.NewNames("a", "b")
	for name, double := range map[string]func(graph.Value) graph.Value{
		"tuple": func(v graph.Value) graph.Value { return graph.Tuple(v, v) },
		"set":   func(v graph.Value) graph.Value { return graph.Set(graph.List(v), graph.Tuple(v)) },
		"map":   func(v graph.Value) graph.Value { return graph.Map(v, v) },
		"record": func(v graph.Value) graph.Value {
			record, components := pair.Record()
			components[0], components[1] = v, v
			return record
		},
	} {
		tower := func(leaf int32) graph.Value {
			v := graph.Integer(leaf)
			for range 60 {
				v = double(v)
			}
			return v
		}
		a, b, other := tower(1), tower(1), tower(2)
		if !a.Equal(b) || a.Hash() != b.Hash() || a.Equal(other) || a.Hash() == other.Hash() {
			t.Errorf("%s: Equal or Hash is wrong", name)
		}
		if !a.ReplaceLeaves(func(graph.Value) graph.Value { return graph.Integer(2) }).Equal(other) {
			t.Errorf("%s: ReplaceLeaves is wrong", name)
		}
		if depth := a.Depth(); depth != 60 && (name != "set" || depth != 120) {
			t.Errorf("%s: the depth is %d", name, depth)
		}
	}
}
