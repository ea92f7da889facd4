package graph

import (
	"cmp"
	"hash/maphash"
	"math"
	"math/bits"
	"slices"
)

// Equal reports whether two values are the same as members of a set: 1, Long 1 and 1.0 differ, NaN
// equals itself, and sets, maps and records ignore their order. GReQL's = differs from it only for
// two numbers.
func (v Value) Equal(w Value) bool {
	if v.kind != w.kind {
		return false
	}
	if v.bits == w.bits && v.ref == w.ref {
		return true
	}
	switch v.kind {
	case KindString:
		return v.Text() == w.Text()
	case KindType:
		return v.bits == w.bits && v.Class().Name == w.Class().Name
	case KindObject:
		return v.Object().Equal(w.Object())
	case KindList, KindTuple, KindTable, KindPath:
		return slices.EqualFunc(v.Items(), w.Items(), Value.Equal)
	case KindSet, KindMap, KindRecord:
		return v.Len() == w.Len() && w.includes(v)
	default:
		return false
	}
}

// includes reports whether a set, map or record has every entry of another of its kind.
func (v Value) includes(part Value) bool {
	items := part.Items()
	for i := range part.Len() {
		var found bool
		switch v.kind {
		case KindSet:
			found = v.Index(items[i]) >= 0
		case KindMap:
			x, ok := v.Lookup(items[2*i])
			found = ok && x.Equal(items[2*i+1])
		default:
			x, ok := v.Component(part.Names().At(i))
			found = ok && x.Equal(items[i])
		}
		if !found {
			return false
		}
	}
	return true
}

var hashSeed = maphash.MakeSeed()

// Hash returns a number that Equal values share. It differs between processes.
func (v Value) Hash() uint64 {
	if v.kind == KindString {
		return maphash.String(hashSeed, v.Text())
	}
	if v.kind < KindList {
		return mix(v.bits, uint64(v.kind))
	}
	sum := uint64(v.kind)
	switch v.kind {
	case KindSet, KindRecord:
		for _, item := range v.Items() {
			sum += item.Hash()
		}
	case KindMap:
		for key, value := range v.Entries() {
			sum += mix(key.Hash(), value.Hash())
		}
	default:
		for _, item := range v.Items() {
			sum = mix(sum, item.Hash())
		}
	}
	return mix(sum, 0)
}

func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a^0x9e3779b97f4a7c15, b^0xd6e8feb86659fd93)
	return high ^ low
}

// Compare orders two numbers, strings, Booleans, vertices or edges as GReQL does, and returns -1, 0
// or +1. For any other pair, ok is false.
func (v Value) Compare(w Value) (order int, ok bool) {
	switch {
	case v.IsNumber() && w.IsNumber():
		if v.kind == KindDouble || w.kind == KindDouble {
			return compareDoubles(v.Float(), w.Float()), true
		}
		return cmp.Compare(v.Int(), w.Int()), true
	case v.kind != w.kind:
		return 0, false
	case v.kind == KindBoolean:
		return cmp.Compare(v.bits, w.bits), true
	case v.kind == KindString:
		return compareUTF16(v.Text(), w.Text()), true
	case v.kind == KindVertex || v.kind == KindEdge:
		byID := cmp.Compare(v.Home().Reader.ID(v.Element()), w.Home().Reader.ID(w.Element()))
		return cmp.Or(byID, cmp.Compare(w.Int()>>63, v.Int()>>63)), true // a normal edge first
	default:
		return 0, false
	}
}

// compareDoubles puts -0.0 before 0.0 and NaN last.
func compareDoubles(a, b float64) int { return cmp.Compare(orderedBits(a), orderedBits(b)) }

func orderedBits(f float64) uint64 {
	b := math.Float64bits(f)
	if b>>63 != 0 {
		return ^b
	}
	return b | 1<<63
}

func compareUTF16(a, b string) int {
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return cmp.Compare(utf16Rank(a[i]), utf16Rank(b[i]))
		}
	}
	return cmp.Compare(len(a), len(b))
}

// utf16Rank maps a byte of UTF-8 so that bytes sort like UTF-16 units. The two orders differ in one
// way: U+E000 to U+FFFF, whose lead bytes are EE and EF, follow the surrogate pairs.
func utf16Rank(b byte) byte {
	switch {
	case b < 0xee:
		return b
	case b <= 0xef:
		return b + 0x10
	default:
		return b - 2
	}
}

// AppendSortKey appends bytes that sort as Compare orders values of v's kind, which must be
// Boolean, a number or String. Integers and Longs share their keys.
func (v Value) AppendSortKey(key []byte) []byte {
	n := v.bits ^ 1<<63
	switch v.kind {
	case KindString:
		for _, b := range []byte(v.Text()) {
			key = append(key, utf16Rank(b))
		}
		return key
	case KindDouble:
		n = orderedBits(v.Float())
	default:
	}
	for shift := 56; shift >= 0; shift -= 8 {
		key = append(key, byte(n>>shift))
	}
	return key
}
