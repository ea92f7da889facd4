package storage

import (
	"context"
	"errors"
	"math"
	"slices"
)

// A changeSet is all that a commit does to the records. It stands on its own:
// applying it to equal states gives equal states.
type changeSet struct {
	added, dropped []uint32 // the spaces that become live, and that cease to be
	records        []record // sorted by key
}

// A record is the new value of a key. A nil value deletes it.
type record struct {
	key     Key
	value   []byte
	lasting bool // not taken back by undo
}

func sortRecords(records []record) {
	slices.SortFunc(records, func(a, b record) int { return a.key.compare(b.key) })
}

func (c changeSet) empty() bool { return len(c.added)+len(c.dropped)+len(c.records) == 0 }

// Flags of an encoded record.
const (
	recordPresent = 1 << iota
	recordLasting
)

func (c changeSet) encode() []byte {
	const usualOverhead = 16
	size := usualOverhead
	for _, r := range c.records {
		size += usualOverhead + len(r.value)
	}
	data := appendSpaces(appendSpaces(make([]byte, 0, size), c.added), c.dropped)
	data = appendNumbers(data, uint64(len(c.records)))
	for _, r := range c.records {
		var flags uint64
		if r.value != nil {
			flags |= recordPresent
		}
		if r.lasting {
			flags |= recordLasting
		}
		data = appendNumbers(data, uint64(r.key.Space), uint64(r.key.Table), uint64(r.key.Number), flags)
		if r.value != nil {
			data = append(appendNumbers(data, uint64(len(r.value))), r.value...)
		}
	}
	return data
}

// decodeChangeSet returns a change set whose values lie in data.
func decodeChangeSet(data []byte) (changeSet, error) {
	d := decoder{rest: data}
	c := changeSet{added: d.spaces(), dropped: d.spaces()}
	for i, count := 0, d.count(); i < count && !d.failed; i++ {
		r := record{key: Key{uint32(d.upTo(historySpace - 1)), uint8(d.upTo(math.MaxUint8)), d.uint32()}}
		flags := d.upTo(recordPresent | recordLasting)
		if r.lasting = flags&recordLasting != 0; flags&recordPresent != 0 {
			r.value = d.bytes(d.uint64())
		}
		if i > 0 && c.records[i-1].key.compare(r.key) >= 0 {
			d.fail()
		}
		c.records = append(c.records, r)
	}
	return c, d.finish("a change set")
}

// invert returns what c really changes in s, and the change set that takes
// that back. There is none if c overwrites a damaged record.
func (s *state) invert(ctx context.Context, c changeSet) (effective changeSet, inverse *changeSet, err error) {
	effective = changeSet{added: c.added, dropped: c.dropped}
	inverse = &changeSet{added: c.dropped, dropped: c.added}
	for _, r := range c.records {
		if !s.live(r.key.Space) { // dropping the new space takes it all back
			effective.records = append(effective.records, r)
			continue
		}
		if err := ctx.Err(); err != nil {
			return changeSet{}, nil, err
		}
		old, err := s.get(r.key)
		switch {
		case errors.As(err, new(alteredError)):
			inverse = nil
		case err != nil:
			return changeSet{}, nil, err
		case (old == nil) == (r.value == nil) && string(old) == string(r.value):
			continue
		case inverse != nil && !r.lasting:
			inverse.records = append(inverse.records, record{key: r.key, value: old})
		}
		effective.records = append(effective.records, r)
	}
	return effective, inverse, nil
}
