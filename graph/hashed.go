package graph

import (
	"math/bits"
	"slices"
	"sync"
)

// searchedInOrder is the size up to which comparing every key beats hashing.
const searchedInOrder = 8

// strideOf returns the number of cells that one entry takes.
func strideOf(kind Kind) int {
	if kind == KindMap {
		return 2
	}
	return 1
}

func searchInOrder(cells []Value, stride int, key Value, c *comparison) int {
	for i, entry := 0, 0; i < len(cells); i, entry = i+stride, entry+1 {
		if cells[i].kind == key.kind && cells[i].equal(key, c) {
			return entry
		}
	}
	return -1
}

// slots is an open-addressed hash table over cells that keep their own order. A used slot holds 32
// bits of the key's hash above the entry's position plus one, so growing never hashes a key again.
type slots []uint64

func newSlots(entries int) slots { return make(slots, 1<<bits.Len(uint(entries*3/2))) }

func slotsOf(cells []Value, stride int) slots {
	s := newSlots(len(cells) / stride)
	for entry := range len(cells) / stride {
		s.insert(cells[entry*stride].Hash()<<32 | uint64(entry+1))
	}
	return s
}

func (s slots) insert(slot uint64) {
	mask := uint64(len(s) - 1)
	i := slot >> 32 & mask
	for s[i] != 0 {
		i = (i + 1) & mask
	}
	s[i] = slot
}

func (s slots) find(cells []Value, stride int, key Value, hash uint32, c *comparison) int {
	mask := uint32(len(s) - 1)
	for i := hash & mask; s[i] != 0; i = (i + 1) & mask {
		if entry := int(uint32(s[i])) - 1; uint32(s[i]>>32) == hash && cells[entry*stride].equal(key, c) {
			return entry
		}
	}
	return -1
}

// hashed is the body of a large set or map.
type hashed struct {
	cells []Value
	slots slots
	once  sync.Once
}

func (h *hashed) index(key Value, stride int, c *comparison) int {
	h.once.Do(func() {
		if h.slots == nil {
			h.slots = slotsOf(h.cells, stride)
		}
	})
	return h.slots.find(h.cells, stride, key, uint32(key.Hash()), c)
}

func keyedValue(kind Kind, cells []Value, s slots) Value {
	if len(cells) <= searchedInOrder*strideOf(kind) {
		return cellsValue(kind, cells)
	}
	return pointerValue(kind, hashedFlag, &hashed{cells: cells, slots: s})
}

// keyed is a set or map under construction.
type keyed struct {
	cells []Value
	slots slots
}

func (k *keyed) find(key Value, stride int) int {
	if k.slots == nil {
		return searchInOrder(k.cells, stride, key, nil)
	}
	return k.slots.find(k.cells, stride, key, uint32(key.Hash()), nil)
}

// claim returns the position of key, or -1 after reserving the next position for it.
func (k *keyed) claim(key Value, stride int) int {
	if k.slots == nil {
		if len(k.cells) < searchedInOrder*stride {
			return searchInOrder(k.cells, stride, key, nil)
		}
		k.slots = slotsOf(k.cells, stride)
	}
	hash := key.Hash()
	if entry := k.slots.find(k.cells, stride, key, uint32(hash), nil); entry >= 0 {
		return entry
	}
	entries := len(k.cells)/stride + 1
	if entries*3/2 >= len(k.slots) {
		old := k.slots
		k.slots = newSlots(entries)
		for _, slot := range old {
			if slot != 0 {
				k.slots.insert(slot)
			}
		}
	}
	k.slots.insert(hash<<32 | uint64(entries))
	return -1
}

// SetBuilder collects a set. The zero SetBuilder is empty and ready.
type SetBuilder struct{ keyed }

// Grow makes room for n more members.
func (b *SetBuilder) Grow(n int) { b.cells = slices.Grow(b.cells, n) }

// Len returns the number of members so far.
func (b *SetBuilder) Len() int { return len(b.cells) }

// Index returns the position of x, or -1.
func (b *SetBuilder) Index(x Value) int { return b.find(x, 1) }

// Add appends x unless the set has it, and reports whether it was new.
func (b *SetBuilder) Add(x Value) bool {
	if b.claim(x, 1) >= 0 {
		return false
	}
	b.cells = append(b.cells, x)
	return true
}

// Value returns the set, and empties the builder.
func (b *SetBuilder) Value() Value {
	set := keyedValue(KindSet, b.cells, b.slots)
	*b = SetBuilder{}
	return set
}

// MapBuilder collects a map. The zero MapBuilder is empty and ready.
type MapBuilder struct{ keyed }

// Grow makes room for n more entries.
func (b *MapBuilder) Grow(n int) { b.cells = slices.Grow(b.cells, 2*n) }

// Len returns the number of entries so far.
func (b *MapBuilder) Len() int { return len(b.cells) / 2 }

// Lookup returns the value for a key, and whether there is one.
func (b *MapBuilder) Lookup(key Value) (Value, bool) {
	if entry := b.find(key, 2); entry >= 0 {
		return b.cells[2*entry+1], true
	}
	return Value{}, false
}

// Put appends an entry, or replaces a known key's value in place. It reports whether the key was
// new.
func (b *MapBuilder) Put(key, value Value) bool {
	if entry := b.claim(key, 2); entry >= 0 {
		b.cells[2*entry+1] = value
		return false
	}
	b.cells = append(b.cells, key, value)
	return true
}

// Value returns the map, and empties the builder.
func (b *MapBuilder) Value() Value {
	m := keyedValue(KindMap, b.cells, b.slots)
	*b = MapBuilder{}
	return m
}
