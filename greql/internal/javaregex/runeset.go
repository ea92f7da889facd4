package javaregex

import (
	"cmp"
	"fmt"
	"slices"
	"unicode"
)

// A runeSet is a set of characters: ascending spans that do not touch.
type runeSet []span

type span struct{ low, high rune }

// spans makes a set from the first and last character of each span.
func spans(pairs string) runeSet {
	var set runeSet
	for pair := range slices.Chunk([]rune(pairs), 2) {
		set = append(set, span{pair[0], pair[1]})
	}
	return set
}

func tables(list ...*unicode.RangeTable) runeSet {
	var set runeSet
	add := func(low, high, stride rune) {
		if stride == 1 {
			set = append(set, span{low, high})
			return
		}
		for r := low; r <= high; r += stride {
			set = append(set, span{r, r})
		}
	}
	for _, table := range list {
		for _, r := range table.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range table.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
	}
	return set.normalized()
}

// normalized sorts and merges arbitrary spans, in place.
func (s runeSet) normalized() runeSet {
	slices.SortFunc(s, func(a, b span) int { return cmp.Compare(a.low, b.low) })
	merged := s[:0]
	for _, next := range s {
		if n := len(merged) - 1; n >= 0 && next.low <= merged[n].high+1 {
			merged[n].high = max(merged[n].high, next.high)
		} else {
			merged = append(merged, next)
		}
	}
	return merged
}

func (s runeSet) complement() runeSet {
	gaps := runeSet{}
	low := rune(0)
	for _, next := range s {
		if next.low > low {
			gaps = append(gaps, span{low, next.low - 1})
		}
		low = next.high + 1
	}
	if low <= unicode.MaxRune {
		gaps = append(gaps, span{low, unicode.MaxRune})
	}
	return gaps
}

func (s runeSet) intersect(other runeSet) runeSet {
	return append(s.complement(), other.complement()...).normalized().complement()
}

// appendTo appends the set as one atom of a pattern.
func (s runeSet) appendTo(out []byte) []byte {
	if len(s) == 0 {
		return append(out, `[^\x{0}-\x{10ffff}]`...)
	}
	if len(s) == 1 && s[0].low == s[0].high {
		return fmt.Appendf(out, `\x{%x}`, s[0].low)
	}
	out = append(out, '[')
	for _, next := range s {
		out = fmt.Appendf(out, `\x{%x}-\x{%x}`, next.low, next.high)
	}
	return append(out, ']')
}
