package storage

import (
	"iter"
	"slices"
)

// A batch is the plan of one bbolt transaction: the next root record, and the
// keys to put and delete so that records and checksums agree with it.
type batch struct {
	base    *state
	root    root
	edits   []bucketEdit // at most one a space
	removed []uint32
	history []record // gathered here until finish
}

type bucketEdit struct {
	space   uint32
	entries []entry // sorted by key
}

// An entry is a bbolt key with its new value, or nil to delete it.
type entry struct{ key, value []byte }

func newBatch(base *state) *batch { return &batch{base: base, root: base.clone()} }

// apply is the one way in which a commit, or an undo, changes what callers see.
func (b *batch) apply(c changeSet) error {
	for _, id := range c.added {
		entry, exists := b.root.spaces[id]
		if !exists && !slices.ContainsFunc(c.records, func(r record) bool { return r.key.Space == id }) {
			b.edits = append(b.edits, bucketEdit{space: id})
		}
		b.setSpace(id, spaceEntry{live: true, sum: entry.sum})
	}
	for _, id := range c.dropped {
		b.setSpace(id, spaceEntry{sum: b.root.spaces[id].sum})
	}
	for records := range runsOf(c.records, func(k Key) uint32 { return k.Space }) {
		if err := b.write(records); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) setSpace(id uint32, entry spaceEntry) {
	b.root.spaces[id] = entry
	if id != historySpace {
		b.root.nextSpace = max(b.root.nextSpace, id+1)
	}
}

// write plans sorted records of one space, with the checksums above them.
func (b *batch) write(records []record) error {
	id := records[0].key.Space
	sp, err := b.base.space(id)
	if err != nil {
		return err
	}
	manifest := sumsEditor{rest: sp.manifest}
	var groups []entry
	values := make([]entry, 0, len(records))
	for run := range runsOf(records, Key.group) {
		group := run[0].key.group()
		old, err := sp.group(group)
		if err != nil {
			return err
		}
		editor := sumsEditor{rest: old}
		for _, r := range run {
			editor.set(r.key.Number, r.value)
			values = append(values, entry{recordKey(r.key), r.value})
		}
		updated := editor.result()
		manifest.set(group, updated)
		groups = append(groups, entry{groupKey(group), updated})
	}
	updated := manifest.result()
	b.setSpace(id, spaceEntry{live: b.root.live(id), sum: checksum(updated)})
	b.edits = append(b.edits, bucketEdit{id, slices.Concat([]entry{{manifestKey(), updated}}, groups, values)})
	return nil
}

// runsOf splits records where the given part of their keys changes.
func runsOf(records []record, part func(Key) uint32) iter.Seq[[]record] {
	return func(yield func([]record) bool) {
		for start, end := 0, 0; start < len(records); start = end {
			for end < len(records) && part(records[end].key) == part(records[start].key) {
				end++
			}
			if !yield(records[start:end]) {
				return
			}
		}
	}
}

// reclaim plans to remove the spaces that nothing needs, except those being filled.
func (b *batch) reclaim(filling func(space uint32) bool) {
	for _, id := range b.root.spaceIDs() {
		if !b.root.needs(id) && (filling == nil || !filling(id)) {
			delete(b.root.spaces, id)
			b.removed = append(b.removed, id)
		}
	}
}
