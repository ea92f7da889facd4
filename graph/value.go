package graph

import (
	"math"
	"unsafe"
)

// Kind is the kind of a Value.
type Kind uint8

// The kinds of value. An enum constant is a String.
const (
	KindUndefined Kind = iota
	KindBoolean
	KindInteger
	KindLong
	KindDouble
	KindString
	KindVertex
	KindEdge
	KindGraph
	KindType
	KindObject
	KindList
	KindSet
	KindTuple
	KindTable
	KindMap
	KindRecord
	KindPath
)

var kindNames = [...]string{
	"undefined", "Boolean", "Integer", "Long", "Double", "String", "Vertex", "Edge", "Graph", "Type",
	"Object", "List", "Set", "Tuple", "Table", "Map", "Record", "Path",
}

// String returns the kind's name in GReQL.
func (k Kind) String() string { return kindNames[k] }

// Value is an immutable GReQL value. The zero Value is undefined. Only collections allocate.
//
// An accessor such as Int or Vertex, called on a value of another kind, returns a meaningless
// number or an empty result; it is always safe.
type Value struct {
	_    [0]func() // forbids ==, which would compare addresses: use Equal
	kind Kind
	bits uint64         // a scalar, a handle or a length
	ref  unsafe.Pointer // its type follows from kind; only this file and collection.go convert it
}

// Object is a value that a higher layer defines, such as a path system or a subgraph. It must be
// immutable and safe for concurrent use.
type Object interface {
	// KindName names the kind in messages, such as "PathSystem".
	KindName() string
	// String returns the text form.
	String() string
	// Equal compares by content.
	Equal(Object) bool
	// Plain describes the object in values of the other kinds, for output.
	Plain() Value
}

func pointerValue[T any](kind Kind, bits uint64, target *T) Value {
	return Value{kind: kind, bits: bits, ref: unsafe.Pointer(target)}
}

// Boolean returns b as a value.
func Boolean(b bool) Value {
	if b {
		return Value{kind: KindBoolean, bits: 1}
	}
	return Value{kind: KindBoolean}
}

// Integer returns n as a 32-bit value.
func Integer(n int32) Value { return Value{kind: KindInteger, bits: uint64(n)} }

// Long returns n as a 64-bit value.
func Long(n int64) Value { return Value{kind: KindLong, bits: uint64(n)} }

// Int returns n as an Integer if it fits, else as a Long.
func Int(n int64) Value {
	if int64(int32(n)) == n {
		return Integer(int32(n))
	}
	return Long(n)
}

// Double returns f as a value.
func Double(f float64) Value {
	if math.IsNaN(f) {
		f = math.NaN() // one bit pattern, so that equal bits mean equal values
	}
	return Value{kind: KindDouble, bits: math.Float64bits(f)}
}

// String returns s as a value.
func String(s string) Value { return pointerValue(KindString, uint64(len(s)), unsafe.StringData(s)) }

// Type returns a class as a value.
func Type(c *Class) Value { return pointerValue(KindType, uint64(c.ID), c) }

// Wrap returns o as a value.
func Wrap(o Object) Value { return pointerValue(KindObject, 0, &o) }

// Kind returns the value's kind.
func (v Value) Kind() Kind { return v.kind }

// KindName names the value's kind in messages, asking an Object for its own.
func (v Value) KindName() string {
	if v.kind == KindObject {
		return v.Object().KindName()
	}
	return v.kind.String()
}

// IsDefined reports whether v is anything but undefined.
func (v Value) IsDefined() bool { return v.kind != KindUndefined }

// IsNumber reports whether v is an Integer, a Long or a Double.
func (v Value) IsNumber() bool { return v.kind >= KindInteger && v.kind <= KindDouble }

// IsElement reports whether v is a vertex, an edge or a graph.
func (v Value) IsElement() bool { return v.kind >= KindVertex && v.kind <= KindGraph }

// Bool returns a Boolean's value.
func (v Value) Bool() bool { return v.bits != 0 }

// Int returns an Integer's or a Long's value.
func (v Value) Int() int64 { return int64(v.bits) }

// Float returns any number's value as a float.
func (v Value) Float() float64 {
	if v.kind == KindDouble {
		return math.Float64frombits(v.bits)
	}
	return float64(int64(v.bits))
}

// Text returns a String's content. For the text form of any value, see String.
func (v Value) Text() string {
	if v.kind != KindString {
		return ""
	}
	return unsafe.String((*byte)(v.ref), v.bits)
}

// Vertex returns a vertex's handle.
func (v Value) Vertex() Vertex { return Vertex(v.bits) }

// Edge returns an edge's handle, with its orientation.
func (v Value) Edge() Edge { return Edge(v.bits) }

// Element returns the handle of a vertex, an edge or a graph, and 0 for any other value.
func (v Value) Element() Element {
	switch v.kind {
	case KindVertex:
		return Element(v.bits)
	case KindEdge:
		return v.Edge().Element()
	case KindGraph:
		return Self
	default:
		return 0
	}
}

// Home returns the home of a vertex, an edge or a graph, and nil for any other value.
func (v Value) Home() *Home {
	if !v.IsElement() {
		return nil
	}
	return (*Home)(v.ref)
}

// Class returns the class that a Type stands for, and nil for any other value.
func (v Value) Class() *Class {
	if v.kind != KindType {
		return nil
	}
	return (*Class)(v.ref)
}

// Object returns what Wrap was given, and nil for any other value.
func (v Value) Object() Object {
	if v.kind != KindObject {
		return nil
	}
	return *(*Object)(v.ref)
}
