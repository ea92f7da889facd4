package builtin

import (
	"github.com/tgdb/tgdb/graph"
)

func setFunctions() []*Func {
	const sets, maps, setTest = "(a: Set, b: Set): Set", "(a: Map, b: Map): Map", "(a: Set, b: Set): Boolean"
	return []*Func{
		{
			Name: "union", forms: oneOf(of(sets, union), of(maps, unionOfMaps)),
			Help:    "All of a, then what only b has. Maps go by key, and b's value wins.",
			Example: `union(set(3, 1), set(2, 1))`, Result: "{3, 1, 2}",
		}, {
			Name: "intersection", forms: of(sets, intersection),
			Help: "The members of a that b has too.", Example: `intersection(set(1, 2, 3), set(3, 2))`, Result: "{2, 3}",
		}, {
			Name: "difference", forms: oneOf(of(sets, difference), of("(a: List, b: Set): Set", differenceOfList), of(maps, differenceOfMaps)),
			Help: "The members or keys of a that b lacks.", Example: `difference(set(1, 2, 3), set(2))`, Result: "{1, 3}",
		}, {
			Name: "symDifference", forms: of(sets, symDifference),
			Help: "What only a has, then what only b has.", Example: `symDifference(set(1, 2), set(2, 3))`, Result: "{1, 3}",
		}, {
			Name: "isSubSet", forms: of(setTest, func(c call) (graph.Value, error) { return c.isSubSet(c.args[0], c.args[1]) }),
			Help: "Whether b has every member of a.", Example: `isSubSet(set(1), set(1, 2))`, Result: "true",
		}, {
			Name: "isSuperSet", forms: of(setTest, func(c call) (graph.Value, error) { return c.isSubSet(c.args[1], c.args[0]) }),
			Help: "Whether a has every member of b.", Example: `isSuperSet(set(1), set(1, 2))`, Result: "false",
		}, {
			Name: "keySet", forms: of("(m: Map): Set", keySet),
			Help: "The keys, in the map's order.", Example: `keySet(map("b" -> 1, "a" -> 2))`, Result: "{b, a}",
		}, {
			Name: "values", forms: of("(m: Map): List", mapValues),
			Help: "The values, in the map's order.", Example: `values(map("b" -> 1, "a" -> 1))`, Result: "[1, 1]",
		}, {
			Name: "entrySet", forms: of("(m: Map): Set", entrySet),
			Help:    `Each entry as a map with the keys "key" and "value".`,
			Example: `entrySet(map("a" -> 1))`, Result: "{<key=a, value=1>}",
		}, {
			Name: "containsKey", forms: of("(m: Map, key: Any): Boolean", test(func(c call) bool { return c.args[0].Index(c.args[1]) >= 0 })),
			Help: "Whether the map has the key.", Example: `containsKey(map(1 -> 2), 2)`, Result: "false",
		}, {
			Name: "containsValue", forms: of("(m: Map, x: Any): Boolean", scanning(containsValue)),
			Help: "Whether some key has the value.", Example: `containsValue(map(1 -> 2), 2)`, Result: "true",
		},
	}
}

// appendWhere appends the members of a that are, or are not, in b.
func (c *Context) appendWhere(items []graph.Value, a, b graph.Value, inB bool) ([]graph.Value, error) {
	pace := c.pace(valueBytes)
	for _, x := range a.Items() {
		if !pace.step() {
			break
		}
		if b.Index(x) >= 0 == inB {
			items = append(items, x)
		}
	}
	return items, pace.end()
}

func union(c call) (graph.Value, error) {
	a, b := c.args[0], c.args[1]
	if err := c.reserve(a.Len(), valueBytes); err != nil {
		return undefined, err
	}
	items, err := c.appendWhere(a.Items()[:a.Len():a.Len()], b, a, false)
	return graph.DistinctSet(items), err
}

func intersection(c call) (graph.Value, error) {
	items, err := c.appendWhere(nil, c.args[0], c.args[1], true)
	return graph.DistinctSet(items), err
}

func difference(c call) (graph.Value, error) {
	items, err := c.appendWhere(nil, c.args[0], c.args[1], false)
	return graph.DistinctSet(items), err
}

// differenceOfList serves the paper's scripts, in whose time edgesFrom gave a set.
func differenceOfList(c call) (graph.Value, error) {
	items, err := c.appendWhere(nil, c.args[0], c.args[1], false)
	if err != nil || len(items) < 2 {
		return graph.DistinctSet(items), err
	}
	return c.setOf(items, func(x graph.Value) graph.Value { return x })
}

func symDifference(c call) (graph.Value, error) {
	items, err := c.appendWhere(nil, c.args[0], c.args[1], false)
	if err == nil {
		items, err = c.appendWhere(items, c.args[1], c.args[0], false)
	}
	return graph.DistinctSet(items), err
}

func (c *Context) isSubSet(part, whole graph.Value) (graph.Value, error) {
	included, pace := part.Len() <= whole.Len(), c.pace(0)
	for i := 0; included && i < part.Len() && pace.step(); i++ {
		included = whole.Index(part.Items()[i]) >= 0
	}
	return graph.Boolean(included), pace.end()
}

// putWhere puts the entries of m whose keys the map except lacks.
func (c *Context) putWhere(into *graph.MapBuilder, m, except graph.Value) error {
	pace := c.pace(hashedBytes + valueBytes)
	for key, value := range m.Entries() {
		if !pace.step() {
			break
		}
		if except.Index(key) < 0 {
			into.Put(key, value)
		}
	}
	return pace.end()
}

func unionOfMaps(c call) (graph.Value, error) {
	var m graph.MapBuilder
	err := c.putWhere(&m, c.args[0], graph.Map())
	if err == nil {
		err = c.putWhere(&m, c.args[1], graph.Map())
	}
	return m.Value(), err
}

func differenceOfMaps(c call) (graph.Value, error) {
	var m graph.MapBuilder
	err := c.putWhere(&m, c.args[0], c.args[1])
	return m.Value(), err
}

// everyOther returns the items at first, first+2 and so on: a map's keys or
// values, or a path's vertices or edges.
func (c *Context) everyOther(v graph.Value, first int) ([]graph.Value, error) {
	cells := v.Items()
	n := (len(cells) + 1 - first) / 2
	if err := c.reserve(n, valueBytes); err != nil {
		return nil, err
	}
	items := make([]graph.Value, n)
	for i := range items {
		items[i] = cells[first+2*i]
	}
	return items, nil
}

func keySet(c call) (graph.Value, error) {
	keys, err := c.everyOther(c.args[0], 0)
	return graph.DistinctSet(keys), err
}

func mapValues(c call) (graph.Value, error) {
	values, err := c.everyOther(c.args[0], 1)
	return graph.List(values...), err
}

func entrySet(c call) (graph.Value, error) {
	var entries []graph.Value
	pace := c.pace(5 * valueBytes)
	for key, value := range c.args[0].Entries() {
		if !pace.step() {
			break
		}
		entries = append(entries, graph.Map(graph.String("key"), key, graph.String("value"), value))
	}
	return graph.DistinctSet(entries), pace.end()
}

func containsValue(c call) graph.Value {
	for _, value := range c.args[0].Entries() {
		if value.Equal(c.args[1]) {
			return graph.Boolean(true)
		}
	}
	return graph.Boolean(false)
}
