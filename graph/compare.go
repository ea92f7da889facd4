package graph

import (
	"cmp"
	"hash/maphash"
	"math"
	"math/bits"
)

// Equal reports whether two values are the same as members of a set: 1, Long 1 and 1.0 differ, NaN
// equals itself, and sets, maps and records ignore their order. GReQL's = differs from it only for
// two numbers.
func (v Value) Equal(w Value) bool { return v.equal(w, nil) }

// A comparison remembers which collections are equal. Nil starts a new one.
type comparison = memo[[2]place, bool]

func (v Value) equal(w Value, c *comparison) bool {
	switch {
	case v.kind != w.kind:
		return false
	case v.bits == w.bits && v.ref == w.ref:
		return true
	case v.kind == KindString:
		return v.Text() == w.Text()
	case v.kind == KindType:
		return v.bits == w.bits && v.Class().Name == w.Class().Name
	case v.kind == KindObject:
		return v.Object().Equal(w.Object())
	case v.kind < KindList || v.Len() != w.Len():
		return false
	case c == nil:
		var first comparison
		return w.includes(v, &first)
	}
	return c.recall([2]place{v.place(), w.place()}, v.Len(), func() bool { return w.includes(v, c) })
}

// includes reports whether a collection has every entry of another of its kind and length.
func (v Value) includes(part Value, c *comparison) bool {
	own, items := v.Items(), part.Items()
	for i := 0; i < len(items); i += strideOf(v.kind) {
		var found bool
		switch v.kind {
		case KindSet:
			found = v.index(items[i], c) >= 0
		case KindMap:
			at := v.index(items[i], c)
			found = at >= 0 && own[2*at+1].equal(items[i+1], c)
		case KindRecord:
			x, ok := v.Component(part.Names().At(i))
			found = ok && x.equal(items[i], c)
		default:
			found = own[i].equal(items[i], c)
		}
		if !found {
			return false
		}
	}
	return true
}

var hashSeed = maphash.MakeSeed()

// Hash returns a number that Equal values share. It differs between processes.
func (v Value) Hash() uint64 { return v.hash(nil) }

func (v Value) hash(m *memo[place, uint64]) uint64 {
	switch {
	case v.kind == KindString:
		return maphash.String(hashSeed, v.Text())
	case v.kind < KindList:
		return mix(v.bits, uint64(v.kind))
	case m == nil:
		var first memo[place, uint64]
		return v.hashItems(&first)
	}
	return m.recall(v.place(), v.Len(), func() uint64 { return v.hashItems(m) })
}

func (v Value) hashItems(m *memo[place, uint64]) uint64 {
	sum, items := uint64(v.kind), v.Items()
	for i := 0; i < len(items); i += strideOf(v.kind) {
		switch hash := items[i].hash(m); v.kind {
		case KindSet, KindRecord:
			sum += hash
		case KindMap:
			sum += mix(hash, items[i+1].hash(m))
		default:
			sum = mix(sum, hash)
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
