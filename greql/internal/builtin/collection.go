package builtin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
)

func collectionFunctions() []*Func {
	return []*Func{
		{
			Name: "count", forms: of("(c: Collection|Map): Integer", func(c call) (graph.Value, error) { return integer(c.args[0].Len()), nil }),
			Help: "The number of members or entries.", Example: `count(set(1, 2, 2))`, Result: "2",
		}, {
			Name: "isEmpty", forms: of("(c: List|Set|Map): Boolean", test(func(c call) bool { return c.args[0].Len() == 0 })),
			Help: "Whether it has no members or entries.", Example: `isEmpty(list())`, Result: "true",
		}, {
			Name: "contains", forms: oneOf(
				of("(c: Collection, x: Any): Boolean", contains),
				of("(s: String, part: String): Boolean", scanning(containsText)),
				of("(p: Path|PathSystem|Subgraph, x: Vertex|Edge): Boolean", contains)),
			Help:    "Whether x is a member. The kind counts, so 1 is not 1.0. A path holds each edge as it was travelled.",
			Example: `tup(contains(list(1, 2), 2), contains("graph", "rap"))`, Result: "(true, true)",
		}, {
			Name: "isIn", forms: of("(x: Any, c: Collection): Boolean", func(c call) (graph.Value, error) { return c.has(c.args[1], c.args[0]) }),
			Help: "Whether x is a member.", Example: `isIn(2, set(1, 2))`, Result: "true",
		}, {
			Name: "get", Aliases: aliases("nthElement"), forms: oneOf(
				of("(c: Collection, index: Integer): Any", total(member)),
				of("(m: Map, key: Any): Any", total(entry))),
			Help:    "The operator `c[i]`: the member at an index, from 0, or a key's value. It is undefined if there is none.",
			Example: `tup(list(7, 8)[1], map("a" -> 1)["b"])`, Result: "(8, undefined)",
		}, {
			Name: "indexOf", forms: oneOf(
				of("(x: Any, c: List|Set): Integer", func(c call) (graph.Value, error) { return c.position(c.args[1], c.args[0]) }),
				of("(part: String, s: String): Integer", scanning(indexOfText))),
			Help:    "The first position of the first argument in the second, or -1.",
			Example: `tup(indexOf(5, list(4, 5, 5)), indexOf("n", "banana"))`, Result: "(1, 2)",
		}, {
			Name: "pos", forms: of("(c: List|Set, x: Any): Integer", func(c call) (graph.Value, error) { return c.position(c.args[0], c.args[1]) }),
			Help: "The first position of x, or -1.", Example: `pos(set(7, 8), 9)`, Result: "-1",
		}, {
			Name: "subCollection", forms: of("(c: List|Set, from: Integer [, to: Integer]): List|Set", total(subCollection)),
			Help:    "The members from one position up to, but without, another. It is undefined if they are out of range.",
			Example: `subCollection(list(1..5), 1, 3)`, Result: "[2, 3]",
		}, {
			Name: "theElement", forms: of("(c: List|Set): Any", theElement),
			Help:    "The only member. With none or several it is an error in the dialect paper, and undefined in jgralab8.",
			Example: `theElement(set(42))`, Result: "42",
		}, {
			Name: "toList", forms: of("(c: Collection): List", unlessTuple(total(func(c call) graph.Value { return graph.List(c.args[0].Items()...) }))),
			Help: "The members as a list. It is undefined for a tuple.", Example: `toList(set(2, 1))`, Result: "[2, 1]",
		}, {
			Name: "toSet", forms: of("(c: Collection): Set", unlessTuple(toSet)),
			Help: "The members without repetitions. It is undefined for a tuple.", Example: `toSet(list(2, 1, 2))`, Result: "{2, 1}",
		},
	}
}

// Range returns list(first..last), which counts down if first is the greater,
// and is empty unless both are Integers.
func Range(c *Context, first, last graph.Value) (graph.Value, error) {
	if first.Kind() != graph.KindInteger || last.Kind() != graph.KindInteger {
		return graph.List(), nil
	}
	from, span, step := first.Int(), last.Int()-first.Int(), int64(1)
	if span < 0 {
		span, step = -span, -1
	}
	if err := c.Meter.Charge(int(span+1) * valueBytes); err != nil {
		return undefined, err
	}
	items, pace := make([]graph.Value, span+1), c.pace(0)
	for i := 0; i < len(items) && pace.step(); i++ {
		items[i] = graph.Integer(int32(from + step*int64(i)))
	}
	return graph.List(items...), pace.end()
}

func (c *Context) position(in, x graph.Value) (graph.Value, error) {
	i, work := in.Index(x), 1
	if in.Kind() != graph.KindSet {
		work = in.Len()
	}
	return integer(i), c.Meter.Tick(work)
}

func (c *Context) has(in, x graph.Value) (graph.Value, error) {
	if o, ok := in.Object().(interface{ Contains(graph.Value) bool }); ok {
		return graph.Boolean(o.Contains(x)), nil
	}
	i, err := c.position(in, x)
	return graph.Boolean(i.Int() >= 0), err
}

func contains(c call) (graph.Value, error) { return c.has(c.args[0], c.args[1]) }

func containsText(c call) graph.Value { return graph.Boolean(strings.Contains(c.text(0), c.text(1))) }

func indexOfText(c call) graph.Value {
	if before, _, found := strings.Cut(c.text(1), c.text(0)); found {
		return integer(units(before))
	}
	return integer(-1)
}

func member(c call) graph.Value {
	if items, i := c.args[0].Items(), c.intOr(1, 0); i >= 0 && i < len(items) {
		return items[i]
	}
	return undefined
}

func entry(c call) graph.Value {
	value, _ := c.args[0].Lookup(c.args[1])
	return value
}

func subCollection(c call) graph.Value {
	items := c.args[0].Items()
	switch from, to := c.intOr(1, 0), c.intOr(2, len(items)); {
	case from < 0 || from > to || to > len(items):
		return undefined
	case c.args[0].Kind() == graph.KindSet:
		return graph.DistinctSet(items[from:to])
	default:
		return graph.List(items[from:to]...)
	}
}

func theElement(c call) (graph.Value, error) {
	switch items := c.args[0].Items(); {
	case len(items) == 1:
		return items[0], nil
	case c.Dialect == JGraLab8:
		return undefined, nil
	default:
		return undefined, fmt.Errorf("theElement needs exactly 1 element, but the %s has %d", c.args[0].Kind(), len(items))
	}
}

// unlessTuple makes code that is undefined for a tuple, whose members need not be alike.
func unlessTuple(f code) code {
	return func(c call) (graph.Value, error) {
		if c.args[0].Kind() == graph.KindTuple {
			return undefined, nil
		}
		return f(c)
	}
}

func toSet(c call) (graph.Value, error) {
	if c.args[0].Kind() == graph.KindSet {
		return c.args[0], nil
	}
	return c.setOf(c.args[0].Items(), func(x graph.Value) graph.Value { return x })
}

// setOf returns the set of what f makes of the items.
func (c *Context) setOf(items []graph.Value, f func(graph.Value) graph.Value) (graph.Value, error) {
	var set graph.SetBuilder
	pace := c.pace(hashedBytes)
	for i := 0; i < len(items) && pace.step(); i++ {
		set.Add(f(items[i]))
	}
	return set.Value(), pace.end()
}

func concatCollections(c call) (graph.Value, error) {
	a, b := c.args[0].Items(), c.args[1].Items()
	if err := c.reserve(len(a)+len(b), valueBytes); err != nil {
		return undefined, err
	}
	return graph.List(slices.Concat(a, b)...), nil
}
