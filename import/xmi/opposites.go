package xmi

import (
	"cmp"
	"slices"

	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
)

// half is a link of a pair of opposites, described alike from both of its ends.
type half struct {
	from, to syntax.Object
	feature  int32
	backward bool
}

func (m *model) half(i int32) half {
	link := m.links[i]
	ref := m.references[link.Feature]
	if ref.Opposite == nil || link.Target == 0 {
		return half{}
	}
	// A reference that is its own opposite has no direction, so the earlier object is the start.
	if other := ref.opposite.number; other < ref.number || other == ref.number && link.Target < link.Owner {
		return half{link.Target, link.Owner, other, true}
	}
	return half{link.Owner, link.Target, ref.number, false}
}

// joinOpposites finds the partner of each link that has an opposite. Where the file gives only one
// end, it adds the other.
func (m *model) joinOpposites() error {
	groups := syntax.Group(len(m.links), int(m.last())+1, func(i int) int { return int(m.half(int32(i)).from) })
	m.partners = slices.Repeat([]int32{-1}, len(m.links))
	var halves []indexedHalf
	for group := range groups.All() {
		halves = halves[:0]
		for _, i := range group {
			halves = append(halves, indexedHalf{m.half(i), i})
		}
		m.pair(halves)
		if err := m.poll(); err != nil {
			return err
		}
	}
	// EMF fills a missing end from backward references as it reads them, and from forward ones after.
	written := int32(len(m.links))
	for _, backward := range []bool{true, false} {
		for i := range written {
			if link := m.links[i]; m.partners[i] < 0 && m.half(i).from != 0 && link.Target < link.Owner == backward {
				opposite := m.references[link.Feature].opposite
				m.partners[i] = int32(len(m.links))
				m.partners = append(m.partners, i)
				m.links = append(m.links, syntax.Link{Owner: link.Target, Target: link.Owner, Feature: opposite.number, Part: opposite.Containment})
			}
		}
	}
	if len(m.links) > int(written) {
		m.finder = syntax.NewFinder(m, m.links, m.last())
	}
	return m.job.Poll()
}

type indexedHalf struct {
	half
	index int32
}

// pair joins the halves that start at one object. A link may be in a list twice, and then the first
// of one end goes with the first of the other.
func (m *model) pair(halves []indexedHalf) {
	slices.SortFunc(halves, func(a, b indexedHalf) int {
		if a.to != b.to {
			return cmp.Compare(a.to, b.to)
		}
		if a.feature != b.feature {
			return cmp.Compare(a.feature, b.feature)
		}
		return cmp.Compare(a.index, b.index)
	})
	waiting := halves[:0] // all from one end; it takes the room of those that have been passed
	for _, h := range halves {
		if len(waiting) > 0 && (waiting[0].to != h.to || waiting[0].feature != h.feature) {
			waiting = waiting[:0]
		}
		switch ref := m.references[h.feature]; {
		case h.from == h.to && ref.opposite == ref:
			m.partners[h.index] = h.index
		case len(waiting) > 0 && waiting[0].backward != h.backward:
			m.partners[h.index], m.partners[waiting[0].index] = waiting[0].index, h.index
			waiting = waiting[1:]
		default:
			waiting = append(waiting, h)
		}
	}
}
