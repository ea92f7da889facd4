package builtin

import (
	"errors"
	"fmt"
	"math"

	"github.com/tgdb/tgdb/graph"
)

func numberFunctions() []*Func {
	const binary, unary = "(a: Number, b: Number): Number", "(a: Number): Number"
	return []*Func{
		{
			Name: "add", Aliases: aliases("plus"), forms: of(binary, arithmetic(plus, plus)),
			Help:    "The operator `+`. Arithmetic gives a Double if an operand is one, else a Long if one is, else an Integer. Integers and Longs wrap around.",
			Example: `tup(1 + 2, 1 + 0.5, 2147483647 + 1)`, Result: "(3, 1.5, -2147483648)",
		}, {
			Name: "sub", Aliases: aliases("minus"), forms: of(binary, arithmetic(minus, minus)),
			Help:    "The binary operator `-`.",
			Example: `7 - 2`, Result: "5",
		}, {
			Name: "mul", Aliases: aliases("times"), forms: of(binary, arithmetic(times, times)),
			Help:    "The operator `*`.",
			Example: `1.5 * 4`, Result: "6.0",
		}, {
			Name: "div", Aliases: aliases("dividedBy"), forms: of(binary, divide),
			Help:    "The operator `/`. Two integers give a Double in the dialect paper, and their quotient in jgralab8. Dividing an integer by the integer 0 is an error.",
			Example: `7 / 2`, Result: "3.5",
		}, {
			Name: "quotient", forms: of("(a: Integer|Long, b: Integer|Long): Integer|Long", quotient),
			Help:    "Integer division, truncating towards zero, in both dialects.",
			Example: `quotient(-7, 2)`, Result: "-3",
		}, {
			Name: "mod", Aliases: aliases("modulo"), forms: of(binary, remainder),
			Help:    "The operator `%`. The remainder has the sign of a.",
			Example: `tup(-7 % 2, 7.5 % 2)`, Result: "(-1, 1.5)",
		}, {
			Name: "neg", Aliases: aliases("uminus"), forms: of(unary, total(negate)),
			Help:    "The unary operator `-`.",
			Example: `-(1 + 2)`, Result: "-3",
		}, {
			Name: "abs", forms: of(unary, total(absolute)),
			Help:    "The absolute value. That of the least Integer or Long wraps around to itself.",
			Example: `abs(-2.5)`, Result: "2.5",
		}, {
			Name: "ceil", forms: of(unary, rounding("ceil", math.Ceil)),
			Help:    "Rounds up. In the dialect paper the result is an Integer, or a Long if it needs one; in jgralab8 it is a Double.",
			Example: `ceil(-1.5)`, Result: "-1",
		}, {
			Name: "floor", forms: of(unary, rounding("floor", math.Floor)),
			Help:    "Rounds down, to the same kind as ceil.",
			Example: `floor(-1.5)`, Result: "-2",
		}, {
			Name: "round", forms: of("(a: Number): Long", total(round)),
			Help:    "Rounds to the nearest Long. Halves go up, and NaN gives 0.",
			Example: `tup(round(2.5), round(-2.5))`, Result: "(3, -2)",
		},
		doubleFunction("sqrt", math.Sqrt, "The square root.", `sqrt(6.25)`, "2.5", "squareRoot"),
		doubleFunction("exp", math.Exp, "e to the power of a.", `exp(0)`, "1.0"),
		doubleFunction("ln", math.Log, "The natural logarithm.", `ln(1)`, "0.0"),
		doubleFunction("sin", math.Sin, "The sine of an angle in radians.", `sin(0)`, "0.0"),
		doubleFunction("cos", math.Cos, "The cosine of an angle in radians.", `cos(0)`, "1.0"),
		doubleFunction("tan", math.Tan, "The tangent of an angle in radians.", `tan(0)`, "0.0"),
		{
			Name: "toInteger", forms: of("(a: Number): Integer", total(toInteger)),
			Help:    "A Long wraps around. A Double is truncated and held within the range, and NaN gives 0.",
			Example: `tup(toInteger(-3.9), toInteger(1e20))`, Result: "(-3, 2147483647)",
		}, {
			Name: "toLong", forms: of("(a: Number): Long", total(func(c call) graph.Value { return graph.Long(truncated(c.args[0])) })),
			Help:    "A Double is truncated and held within the range, and NaN gives 0.",
			Example: `toLong(65536) * 65536`, Result: "4294967296",
		},
		doubleFunction("toDouble", func(f float64) float64 { return f }, "The nearest Double.", `toDouble(3)`, "3.0"),
	}
}

func doubleFunction(name string, f func(float64) float64, help, example, result string, aliases ...string) *Func {
	return &Func{
		Name: name, Aliases: aliases, Help: help, Example: example, Result: result,
		forms: of("(a: Number): Double", func(c call) (graph.Value, error) { return graph.Double(f(c.args[0].Float())), nil }),
	}
}

type number interface{ int64 | float64 }

func plus[N number](a, b N) N    { return a + b }
func minus[N number](a, b N) N   { return a - b }
func times[N number](a, b N) N   { return a * b }
func lesser[N number](a, b N) N  { return min(a, b) }
func greater[N number](a, b N) N { return max(a, b) }

// widest returns the kind of an operation on two numbers.
func widest(a, b graph.Value) graph.Kind { return max(a.Kind(), b.Kind()) }

// wrapped returns n as an Integer or a Long.
func wrapped(kind graph.Kind, n int64) graph.Value {
	if kind == graph.KindInteger {
		return graph.Integer(int32(n))
	}
	return graph.Long(n)
}

func arithmetic(whole func(a, b int64) int64, double func(a, b float64) float64) code {
	return func(c call) (graph.Value, error) {
		a, b := c.args[0], c.args[1]
		if kind := widest(a, b); kind != graph.KindDouble {
			return wrapped(kind, whole(a.Int(), b.Int())), nil
		}
		return graph.Double(double(a.Float(), b.Float())), nil
	}
}

var errDivision = errors.New("division by zero")

func divide(c call) (graph.Value, error) {
	a, b := c.args[0], c.args[1]
	if widest(a, b) == graph.KindDouble || c.Dialect == Paper && b.Int() != 0 {
		return graph.Double(a.Float() / b.Float()), nil
	}
	return quotient(c)
}

func quotient(c call) (graph.Value, error) {
	a, b := c.args[0], c.args[1]
	if b.Int() == 0 {
		return undefined, errDivision
	}
	return wrapped(widest(a, b), a.Int()/b.Int()), nil
}

func remainder(c call) (graph.Value, error) {
	switch a, b := c.args[0], c.args[1]; {
	case widest(a, b) == graph.KindDouble:
		return graph.Double(math.Mod(a.Float(), b.Float())), nil
	case b.Int() == 0:
		return undefined, errDivision
	default:
		return wrapped(widest(a, b), a.Int()%b.Int()), nil
	}
}

func negate(c call) graph.Value {
	a := c.args[0]
	if a.Kind() == graph.KindDouble {
		return graph.Double(-a.Float())
	}
	return wrapped(a.Kind(), -a.Int())
}

func absolute(c call) graph.Value {
	if math.Signbit(c.args[0].Float()) {
		return negate(c)
	}
	return c.args[0]
}

func rounding(name string, toWhole func(float64) float64) code {
	return func(c call) (graph.Value, error) {
		a := c.args[0]
		switch f := toWhole(a.Float()); {
		case c.Dialect == JGraLab8:
			return graph.Double(f), nil
		case a.Kind() != graph.KindDouble:
			return graph.Int(a.Int()), nil
		case f >= -(1<<63) && f < 1<<63:
			return graph.Int(int64(f)), nil
		default:
			return undefined, fmt.Errorf("%s of %s is no Integer or Long", name, a)
		}
	}
}

func round(c call) graph.Value {
	a := c.args[0]
	if a.Kind() == graph.KindDouble {
		// floor(f + 0.5) would be wrong where the sum is itself rounded.
		f := math.Floor(a.Float())
		if a.Float()-f >= 0.5 {
			f++
		}
		a = graph.Double(f)
	}
	return graph.Long(truncated(a))
}

// truncated converts a number as Java's cast to long does.
func truncated(a graph.Value) int64 {
	switch f := a.Float(); {
	case a.Kind() != graph.KindDouble:
		return a.Int()
	case math.IsNaN(f):
		return 0
	case f >= 1<<63:
		return math.MaxInt64
	default:
		return int64(max(f, -(1 << 63)))
	}
}

func toInteger(c call) graph.Value {
	n := truncated(c.args[0])
	if c.args[0].Kind() == graph.KindDouble {
		n = min(max(n, math.MinInt32), math.MaxInt32)
	}
	return graph.Integer(int32(n))
}
