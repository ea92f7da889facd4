package builtin

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/tgdb/tgdb/graph"
)

func logicFunctions() []*Func {
	const connective, comparison = "(a: Boolean, b: Boolean): Boolean", "(a: Any, b: Any): Boolean"
	return []*Func{
		{
			Name: "and", forms: of(connective, test(func(c call) bool { return c.args[0].Bool() && c.args[1].Bool() })),
			Help:    "The operator `and`. It does not evaluate b if a is false.",
			Example: `false and 1 / 0 = 1`, Result: "false",
		}, {
			Name: "or", forms: of(connective, test(func(c call) bool { return c.args[0].Bool() || c.args[1].Bool() })),
			Help:    "The operator `or`. It does not evaluate b if a is true.",
			Example: `1 > 2 or 2 > 1`, Result: "true",
		}, {
			Name: "xor", forms: of(connective, test(func(c call) bool { return c.args[0].Bool() != c.args[1].Bool() })),
			Help:    "The operator `xor`: exactly one of a and b is true.",
			Example: `true xor true`, Result: "false",
		}, {
			Name: "not", forms: of("(a: Boolean): Boolean", test(func(c call) bool { return !c.args[0].Bool() })),
			Help:    "The operator `not`. It binds tighter than any binary operator.",
			Example: `not (1 = 2)`, Result: "true",
		}, {
			Name: "equals", forms: of(comparison, test(func(c call) bool { return Equals(c.args[0], c.args[1]) })),
			Help:    "The operator `=`. Two numbers compare after widening. Other values are equal if they have the same kind and content.",
			Example: `tup(1 = 1.0, set(1, 2) = set(2, 1), list(1) = list(1.0))`, Result: "(true, true, false)",
		}, {
			Name: "nequals", forms: of(comparison, test(func(c call) bool { return !Equals(c.args[0], c.args[1]) })),
			Help:    "The operator `<>`, the opposite of `=`.",
			Example: `"a" <> "A"`, Result: "true",
		}, {
			Name: "leThan", forms: of(comparison, ordering(-1, -1)),
			Help:    "The operator `<`, on two numbers, strings, Booleans, vertices or edges.",
			Example: `"Zebra" < "apple"`, Result: "true",
		}, {
			Name: "leEqual", forms: of(comparison, ordering(-1, 0)),
			Help:    "The operator `<=`.",
			Example: `2 <= 2.0`, Result: "true",
		}, {
			Name: "grThan", forms: of(comparison, ordering(1, 1)),
			Help:    "The operator `>`.",
			Example: `getVertex(2) > getVertex(1)`, Result: "true",
		}, {
			Name: "grEqual", forms: of(comparison, ordering(0, 1)),
			Help:    "The operator `>=`.",
			Example: `false >= true`, Result: "false",
		}, {
			Name: "isDefined", Lenient: true, forms: of("(x: Any): Boolean", test(func(c call) bool { return c.args[0].IsDefined() })),
			Help:    "Whether x is anything but undefined.",
			Example: `isDefined(list(1, 2)[5])`, Result: "false",
		}, {
			Name: "isUndefined", Aliases: aliases("isNull"), Lenient: true,
			forms:   of("(x: Any): Boolean", test(func(c call) bool { return !c.args[0].IsDefined() })),
			Help:    "Whether x is undefined. `x = undefined` cannot tell, because it is undefined itself.",
			Example: `isUndefined(getVertex(9999))`, Result: "true",
		}, {
			Name: "valueType", Lenient: true, forms: of("(x: Any): String", total(valueType)),
			Help:    "The name of x's kind.",
			Example: `tup(valueType(1), valueType(V), valueType(undefined))`, Result: "(Integer, Set, Undefined)",
		}, {
			Name: "log", Purity: Impure, Lenient: true, forms: of("(label: String, x: Any): Any", logValue),
			Help:    "Prints `label: x` beside the warnings, and returns x.",
			Example: `log("sum", 1 + 2)`, Result: "3",
		}, {
			Name: "error", Purity: Impure, forms: of("(message: Any)", fail),
			Help:    "Fails the query with this message.",
			Example: `count(V) > 0 ? "fine" : error("the graph is empty")`, Result: "fine",
		},
	}
}

// Equals is GReQL's = on two defined values.
func Equals(a, b graph.Value) bool {
	switch {
	case !a.IsNumber() || !b.IsNumber():
		return a.Equal(b)
	case widest(a, b) == graph.KindDouble:
		return a.Float() == b.Float()
	default:
		return a.Int() == b.Int()
	}
}

func unordered(a, b graph.Value) error {
	return fmt.Errorf("cannot order %s and %s", a.KindName(), b.KindName())
}

// ordering tests whether the order of two arguments, which is -1, 0 or 1, lies in a range.
func ordering(least, most int) code {
	return func(c call) (graph.Value, error) {
		order, ok := c.args[0].Compare(c.args[1])
		if !ok {
			return undefined, unordered(c.args[0], c.args[1])
		}
		return graph.Boolean(least <= order && order <= most), nil
	}
}

func valueType(c call) graph.Value {
	if !c.args[0].IsDefined() {
		return graph.String("Undefined")
	}
	return graph.String(c.args[0].KindName())
}

func logValue(c call) (graph.Value, error) {
	text, err := c.textOf(c.args[1])
	if err == nil && c.Log != nil {
		_, err = fmt.Fprintln(c.Log, withoutControls(c.text(0)+": "+text))
	}
	return c.args[1], err
}

// withoutControls spells out control characters, so that data cannot drive a terminal.
func withoutControls(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func fail(c call) (graph.Value, error) {
	text, err := c.textOf(c.args[0])
	if err == nil {
		err = errors.New(text)
	}
	return undefined, err
}
