package graph

import "unsafe"

// A memo keeps a walk over a value linear in the value's memory. Parts can be shared, so that 50
// pairs of pairs have 2⁵⁰ leaves. It records nothing until the walk has grown long.
type memo[K comparable, V any] struct {
	steps int
	known map[K]V
}

const longWalk = 1 << 16

// A place identifies a collection in memory.
type place struct {
	kind Kind
	bits uint64
	ref  unsafe.Pointer
}

func (v Value) place() place { return place{v.kind, v.bits, v.ref} }

// recall returns what compute gives for a key, at a cost of that many steps.
func (m *memo[K, V]) recall(key K, steps int, compute func() V) V {
	if m.steps += steps; m.steps < longWalk {
		return compute()
	}
	if result, ok := m.known[key]; ok {
		return result
	}
	before := m.steps
	result := compute()
	if steps+m.steps-before > 64 { // a smaller part is quicker to walk again
		if m.known == nil {
			m.known = map[K]V{}
		}
		m.known[key] = result
	}
	return result
}
