package syntax

import "iter"

// Groups holds the indexes of a list's items, grouped by a small number.
type Groups struct {
	ends    []int32
	indexes []int32
}

// Group sorts the indexes below n by their key, in linear time, keeping their order within a group.
// Keys must be below limit, and an index whose key is not positive is left out.
func Group(n, limit int, key func(index int) int) Groups {
	if n == 0 {
		return Groups{}
	}
	ends := make([]int32, limit+1)
	for i := range n {
		if k := key(i); k > 0 {
			ends[k+1]++
		}
	}
	for k := range limit {
		ends[k+1] += ends[k]
	}
	indexes := make([]int32, ends[limit])
	for i := range n {
		if k := key(i); k > 0 {
			indexes[ends[k]] = int32(i)
			ends[k]++
		}
	}
	return Groups{ends, indexes}
}

// Of returns the group of a key.
func (g Groups) Of(key int) []int32 {
	if key <= 0 || key >= len(g.ends) {
		return nil
	}
	return g.indexes[g.ends[key-1]:g.ends[key]]
}

// All yields the groups that are not empty.
func (g Groups) All() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for key := range g.ends {
			if group := g.Of(key); len(group) > 0 && !yield(group) {
				return
			}
		}
	}
}
