package builtin

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tgdb/tgdb/graph"
)

func statisticsFunctions() []*Func {
	const pair, extreme, statistic = "(a: Number, b: Number): Number", "(c: Collection): Any", "(c: Collection): Double"
	return []*Func{
		{
			Name: "sort", forms: of("(c: Collection): List", unlessTuple(sorted)),
			Help:    "The members in ascending order. All must be of one kind. It is undefined for a tuple.",
			Example: `sort(set("b", "B", "a"))`, Result: "[B, a, b]",
		}, {
			Name: "sortByColumn", forms: of("(columns: Integer|List, rows: Collection): List|Table", sortByColumn),
			Help:    "Tuples in ascending order of one column, from 0, or of several. Equal rows keep their order, and a table stays a table.",
			Example: `sortByColumn(1, list(tup("a", 2), tup("b", 1)))`, Result: "[(b, 1), (a, 2)]",
		}, {
			Name: "min", forms: oneOf(of(pair, arithmetic(lesser, lesser)), of(extreme, outermost(-1))),
			Help:    "The lesser number, or the least of members that are all of one kind. It is undefined if there are none.",
			Example: `tup(min(3, 2.5), min(list("b", "a")))`, Result: "(2.5, a)",
		}, {
			Name: "max", forms: oneOf(of(pair, arithmetic(greater, greater)), of(extreme, outermost(1))),
			Help: "The greater number, or the greatest member, likewise.", Example: `max(list(3, 9, 4))`, Result: "9",
		}, {
			Name: "sum", forms: of("(c: Collection): Number", sum),
			Help: "The sum, in the widest kind among the members, and 0 for none.", Example: `sum(list(1..10))`, Result: "55",
		}, {
			Name: "mean", Aliases: aliases("avg"), forms: of(statistic, mean),
			Help: "The arithmetic mean. It is undefined for no members.", Example: `mean(list(1, 2, 6, 1))`, Result: "2.5",
		}, {
			Name: "variance", forms: of(statistic, variance),
			Help:    "The variance of a sample, dividing by n - 1. It is undefined for fewer than two members.",
			Example: `variance(list(1..5))`, Result: "2.5",
		}, {
			Name: "sdev", forms: of(statistic, deviation),
			Help: "The square root of the variance.", Example: `sdev(list(2, 4, 6))`, Result: "2.0",
		},
	}
}

// checkAlike refuses members that cannot be ordered, or that are of several kinds.
func (c *Context) checkAlike(items []graph.Value) error {
	return c.each(items, func(x graph.Value) error {
		if _, ok := x.Compare(x); !ok || x.Kind() != items[0].Kind() { //nolint:gocritic // it asks whether x has an order at all
			return unordered(items[0], x)
		}
		return nil
	})
}

// sortPaced sorts until the meter objects. From then on all items are equal, which ends a sort quickly.
func sortPaced[T any](c *Context, items []T, compare func(a, b T) int) error {
	pace := c.pace(0)
	slices.SortFunc(items, func(a, b T) int {
		if !pace.step() {
			return 0
		}
		return compare(a, b)
	})
	return pace.end()
}

func order(a, b graph.Value) int {
	order, _ := a.Compare(b)
	return order
}

func sorted(c call) (graph.Value, error) {
	items := c.args[0].Items()
	if len(items) < 2 {
		return graph.List(items...), nil
	}
	if err := cmp.Or(c.checkAlike(items), c.reserve(len(items), valueBytes)); err != nil {
		return undefined, err
	}
	items = slices.Clone(items)
	return graph.List(items...), sortPaced(c.Context, items, order)
}

// cell returns a column of a row that checkColumn has passed.
func cell(row graph.Value, column graph.Value) graph.Value {
	if row.Kind() != graph.KindTuple {
		return row
	}
	return row.Items()[column.Int()]
}

func (c *Context) checkColumn(rows, column graph.Value) error {
	if column.Kind() != graph.KindInteger {
		return fmt.Errorf("a column of sortByColumn must be an Integer, not %s", column.KindName())
	}
	return c.each(rows.Items(), func(row graph.Value) error {
		width := row.Len()
		if row.Kind() != graph.KindTuple {
			if width = 1; rows.Kind() != graph.KindTable {
				return fmt.Errorf("a row of sortByColumn must be a Tuple, not %s", row.KindName())
			}
		}
		if column.Int() < 0 || column.Int() >= int64(width) {
			return fmt.Errorf("the row %s has no column %d; they count from 0", row.Brief(), column.Int())
		}
		return nil
	})
}

func sortByColumn(c call) (graph.Value, error) {
	columns, rows := c.args[:1], c.args[1].Items()
	if c.args[0].Kind() == graph.KindList {
		columns = c.args[0].Items()
	}
	for _, column := range columns {
		if err := c.checkColumn(c.args[1], column); err != nil {
			return undefined, err
		}
	}
	if err := c.reserve(len(rows), 3*valueBytes); err != nil {
		return undefined, err
	}
	places, err := c.placesByColumns(rows, columns)
	if err != nil {
		return undefined, err
	}
	result := make([]graph.Value, len(rows))
	for i, place := range places {
		result[i] = rows[place]
	}
	if c.args[1].Kind() == graph.KindTable {
		return c.args[1].Names().Table(result), nil
	}
	return graph.List(result...), nil
}

// placesByColumns returns the positions of the rows in their sorted order.
func (c *Context) placesByColumns(rows, columns []graph.Value) ([]int, error) {
	places := make([]int, len(rows))
	for i := range places {
		places[i] = i
	}
	var refusal error
	err := sortPaced(c, places, func(i, j int) int {
		for _, column := range columns {
			a, b := cell(rows[i], column), cell(rows[j], column)
			if order, ok := a.Compare(b); order != 0 {
				return order
			} else if !ok && refusal == nil {
				refusal = unordered(a, b)
			}
		}
		return i - j
	})
	return places, cmp.Or(err, refusal)
}

// outermost finds the least member for -1, and the greatest for 1.
func outermost(side int) code {
	return func(c call) (best graph.Value, err error) {
		items := c.args[0].Items()
		if err := c.checkAlike(items); err != nil {
			return undefined, err
		}
		for i, x := range items {
			if i == 0 || order(x, best) == side {
				best = x
			}
		}
		return best, nil
	}
}

// totals adds up numbers, both as Longs and as Doubles, and finds their widest kind.
func (c *Context) totals(items []graph.Value) (kind graph.Kind, whole int64, double float64, err error) {
	kind = graph.KindInteger
	for _, x := range items {
		if !x.IsNumber() {
			return 0, 0, 0, fmt.Errorf("every member must be a number, but one is %s", x.KindName())
		}
		kind, whole, double = max(kind, x.Kind()), whole+x.Int(), double+x.Float()
	}
	return kind, whole, double, c.Meter.Tick(len(items))
}

func sum(c call) (graph.Value, error) {
	kind, whole, double, err := c.totals(c.args[0].Items())
	if kind == graph.KindDouble {
		return graph.Double(double), err
	}
	return wrapped(kind, whole), err
}

func mean(c call) (graph.Value, error) {
	items := c.args[0].Items()
	_, _, double, err := c.totals(items)
	if err != nil || len(items) == 0 {
		return undefined, err
	}
	return graph.Double(double / float64(len(items))), nil
}

func variance(c call) (graph.Value, error) {
	items := c.args[0].Items()
	centre, err := mean(c)
	if err != nil || len(items) < 2 {
		return undefined, err
	}
	squares := 0.0
	for _, x := range items {
		d := x.Float() - centre.Float()
		squares += float64(d * d) // the conversion forbids fusing, which would differ between processors
	}
	return graph.Double(squares / float64(len(items)-1)), nil
}

func deviation(c call) (graph.Value, error) {
	v, err := variance(c)
	if !v.IsDefined() {
		return v, err
	}
	return graph.Double(math.Sqrt(v.Float())), nil
}
