package builtin

import (
	"fmt"
	"slices"

	"github.com/tgdb/tgdb/graph"
)

func bitFunctions() []*Func {
	const (
		binary = "(a: Integer|Long, b: Integer|Long): Integer|Long"
		shift  = "(a: Integer|Long, count: Integer): Integer|Long"
	)
	return []*Func{
		{
			Name: "bitAnd", forms: of(binary, bitwise(opAnd)),
			Help: "The bits that are set in both.", Example: `bitAnd(12, 10)`, Result: "8",
		}, {
			Name: "bitOr", forms: of(binary, bitwise(opOr)),
			Help: "The bits that are set in either.", Example: `bitOr(12, 10)`, Result: "14",
		}, {
			Name: "bitXor", forms: of(binary, bitwise(opXor)),
			Help: "The bits that are set in exactly one.", Example: `bitXor(12, 10)`, Result: "6",
		}, {
			Name: "bitNot", forms: of("(a: Integer|Long): Integer|Long", bitwise(opNot)),
			Help: "Every bit flipped.", Example: `bitNot(0)`, Result: "-1",
		}, {
			Name: "bitShl", forms: of(shift, bitwise(opShiftLeft)),
			Help:    "Shifts left. As in every shift, the count is taken modulo the width of a.",
			Example: `tup(bitShl(1, 4), bitShl(1, 33))`, Result: "(16, 2)",
		}, {
			Name: "bitShr", forms: of(shift, bitwise(opShiftRight)),
			Help: "Shifts right, keeping the sign.", Example: `bitShr(-16, 2)`, Result: "-4",
		}, {
			Name: "bitUnsignedShr", forms: of(shift, bitwise(opUnsignedShiftRight)),
			Help: "Shifts right, filling with zeros.", Example: `bitUnsignedShr(-16, 28)`, Result: "15",
		}, {
			Name: "bitOp", forms: of("(name: String, a: Integer|Long [, b: Integer|Long]): Integer", bitOp),
			Help:    "An operation on 32 bits: AND, OR, XOR, NOT, SHIFT_LEFT, SHIFT_RIGHT or UNSIGNED_SHIFT_RIGHT.",
			Example: `bitOp("XOR", 12, 10)`, Result: "6",
		},
	}
}

type bitOperation int

const (
	opAnd bitOperation = iota
	opOr
	opXor
	opNot
	opShiftLeft
	opShiftRight
	opUnsignedShiftRight
)

var bitOperationNames = []string{"AND", "OR", "XOR", "NOT", "SHIFT_LEFT", "SHIFT_RIGHT", "UNSIGNED_SHIFT_RIGHT"}

// apply computes the operation in the width of a kind.
func (op bitOperation) apply(kind graph.Kind, a, b int64) graph.Value {
	unsigned, count := uint64(a), b&63
	if kind == graph.KindInteger {
		a, unsigned, count = int64(int32(a)), uint64(uint32(a)), b&31
	}
	switch op {
	case opAnd:
		a &= b
	case opOr:
		a |= b
	case opXor:
		a ^= b
	case opNot:
		a = ^a
	case opShiftLeft:
		a <<= count
	case opShiftRight:
		a >>= count
	case opUnsignedShiftRight:
		a = int64(unsigned >> count)
	}
	return wrapped(kind, a)
}

func bitwise(op bitOperation) code {
	return func(c call) (graph.Value, error) {
		a, b := c.args[0], c.args[len(c.args)-1]
		return op.apply(widest(a, b), a.Int(), b.Int()), nil
	}
}

func bitOp(c call) (graph.Value, error) {
	name := c.text(0)
	switch op := bitOperation(slices.Index(bitOperationNames, name)); {
	case op < 0:
		return undefined, unknownName(name, bitOperationNames, "bitOp has no operation %s", c.args[0].Brief())
	case op == opNot && len(c.args) == 3:
		return undefined, fmt.Errorf("bitOp %s takes one number, not two", name)
	case op != opNot && len(c.args) == 2:
		return undefined, fmt.Errorf("bitOp %s takes two numbers, not one", name)
	default:
		return op.apply(graph.KindInteger, c.args[1].Int(), c.args[len(c.args)-1].Int()), nil
	}
}
