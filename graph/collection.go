package graph

import (
	"iter"
	"slices"
	"unsafe"
)

// A collection points straight at its cells, so that a small one costs one allocation. A map's
// cells are its keys and values in turn; a record's and a table's begin with a List of names. Only
// a set or map that is too large to search in order points at a hashed instead.
const hashedFlag = 1 << 63

func cellsValue(kind Kind, cells []Value) Value {
	return pointerValue(kind, uint64(len(cells)), unsafe.SliceData(cells))
}

// cells returns everything that v holds.
func (v Value) cells() []Value {
	switch {
	case v.kind < KindList:
		return nil
	case v.bits == hashedFlag:
		return (*hashed)(v.ref).cells
	default:
		return unsafe.Slice((*Value)(v.ref), v.bits)
	}
}

// List returns a list. Like every constructor here, it keeps the slice, which must not change.
func List(items ...Value) Value { return cellsValue(KindList, items) }

// Tuple returns a tuple.
func Tuple(items ...Value) Value { return cellsValue(KindTuple, items) }

// Path returns the path that has these vertices and edges in turn, a vertex first and last.
func Path(trace ...Value) Value { return cellsValue(KindPath, trace) }

// Set returns the set of the items, each at the place of its first occurrence.
func Set(items ...Value) Value {
	var b SetBuilder
	b.Grow(len(items))
	for _, item := range items {
		b.Add(item)
	}
	return b.Value()
}

// DistinctSet returns the set of items that are known to differ. It hashes nothing until the set is
// first searched.
func DistinctSet(items []Value) Value { return keyedValue(KindSet, items, nil) }

// Map returns the map of keys and values given in turn. A repeated key keeps its last value.
func Map(keysAndValues ...Value) Value {
	var b MapBuilder
	b.Grow(len(keysAndValues) / 2)
	for i := 0; i+1 < len(keysAndValues); i += 2 {
		b.Put(keysAndValues[i], keysAndValues[i+1])
	}
	return b.Value()
}

// Names are the distinct component names of records, or the column titles of tables. Many values
// share one.
type Names struct{ list Value }

// NewNames returns the names in this order.
func NewNames(names ...string) Names {
	items := make([]Value, len(names))
	for i, name := range names {
		items[i] = String(name)
	}
	return Names{List(items...)}
}

// Len returns the number of names.
func (n Names) Len() int { return len(n.list.cells()) }

// At returns the name at a position.
func (n Names) At(i int) string { return n.list.cells()[i].Text() }

// Index returns the position of a name, or -1.
func (n Names) Index(name string) int {
	for i, cell := range n.list.cells() {
		if cell.Text() == name {
			return i
		}
	}
	return -1
}

// Record returns a record with these names, and its components. They are undefined; the caller sets
// them before it uses the record.
func (n Names) Record() (record Value, components []Value) {
	cells := make([]Value, 1+n.Len())
	cells[0] = n.list
	return cellsValue(KindRecord, cells), cells[1:]
}

// Table returns a table with these titles. Each row is a Tuple or, in a table of one column, the
// value itself.
func (n Names) Table(rows []Value) Value {
	return cellsValue(KindTable, slices.Concat([]Value{n.list}, rows))
}

// Names returns a record's component names or a table's titles.
func (v Value) Names() Names {
	if v.kind != KindRecord && v.kind != KindTable {
		return Names{}
	}
	return Names{v.cells()[0]}
}

// IsCollection reports whether v is a list, a set, a tuple or a table.
func (v Value) IsCollection() bool { return v.kind >= KindList && v.kind <= KindTable }

// Items returns the values directly inside v, which the caller must not change: a collection's
// members, a record's components, a map's keys and values in turn, or a path's vertices and edges
// in turn. For other kinds it is empty.
func (v Value) Items() []Value {
	cells := v.cells()
	if v.kind == KindRecord || v.kind == KindTable {
		return cells[1:]
	}
	return cells
}

// Len returns the number of a map's entries or a path's edges, and otherwise that of Items.
func (v Value) Len() int {
	if v.kind == KindMap || v.kind == KindPath {
		return len(v.cells()) / 2
	}
	return len(v.Items())
}

// Entries yields a map's keys and values in order.
func (v Value) Entries() iter.Seq2[Value, Value] {
	return func(yield func(Value, Value) bool) {
		for cells := v.cells(); len(cells) >= 2 && yield(cells[0], cells[1]); {
			cells = cells[2:]
		}
	}
}

// Index returns the first position of x among a map's keys or another value's Items, or -1.
func (v Value) Index(x Value) int { return v.index(x, nil) }

func (v Value) index(x Value, c *comparison) int {
	if v.kind >= KindList && v.bits == hashedFlag {
		return (*hashed)(v.ref).index(x, strideOf(v.kind), c)
	}
	return searchInOrder(v.Items(), strideOf(v.kind), x, c)
}

// Lookup returns a map's value for a key, and whether it has the key.
func (v Value) Lookup(key Value) (Value, bool) {
	if i := v.Index(key); v.kind == KindMap && i >= 0 {
		return v.cells()[2*i+1], true
	}
	return Value{}, false
}

// Component returns a record's component, and whether it has one of that name.
func (v Value) Component(name string) (Value, bool) {
	if i := v.Names().Index(name); v.kind == KindRecord && i >= 0 {
		return v.cells()[1+i], true
	}
	return Value{}, false
}

// ReplaceLeaves returns v with each value inside it that holds no others, at any depth, replaced by
// what replace makes of it.
func (v Value) ReplaceLeaves(replace func(Value) Value) Value {
	return v.replaceLeaves(replace, new(memo[place, Value]))
}

func (v Value) replaceLeaves(replace func(Value) Value, m *memo[place, Value]) Value {
	if v.kind < KindList {
		return replace(v)
	}
	return m.recall(v.place(), v.Len(), func() Value {
		cells := slices.Clone(v.cells())
		items := cells[len(cells)-len(v.Items()):]
		for i, item := range items {
			items[i] = item.replaceLeaves(replace, m)
		}
		switch v.kind {
		case KindSet:
			return Set(items...)
		case KindMap:
			return Map(items...)
		default:
			return cellsValue(v.kind, cells)
		}
	})
}

// Depth returns how many collections lie within one another in v.
func (v Value) Depth() int { return v.depth(new(memo[place, int])) }

func (v Value) depth(m *memo[place, int]) int {
	if v.kind < KindList {
		return 0
	}
	return m.recall(v.place(), v.Len(), func() (deepest int) {
		for _, item := range v.Items() {
			deepest = max(deepest, item.depth(m))
		}
		return deepest + 1
	})
}
