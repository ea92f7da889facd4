package storage

import (
	"iter"
	"slices"

	"github.com/tgdb/tgdb/storage/internal/pages"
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

// survey checks every page that bbolt will read to carry out the batch, and
// returns a bound on how much the file can grow by it.
func (b *batch) survey() (growth int64, err error) {
	const (
		perEntry   = 64
		worstWaste = 3 // bbolt's pages end up more than a third full
		reserve    = 1 << 20
	)
	var s pages.Survey
	top := b.base.pages.Top()
	if err := s.Put(top, []byte(rootBucket)); err != nil {
		return 0, err
	}
	for _, id := range b.removed {
		if err := b.surveyRemoval(&s, id); err != nil {
			return 0, err
		}
	}
	for _, edit := range b.edits {
		if err := b.surveyEdit(&s, edit); err != nil {
			return 0, err
		}
		for _, e := range edit.entries {
			growth += int64(perEntry + len(e.value))
		}
	}
	growth += s.Bytes + int64(perEntry*len(b.root.spaces))
	longestFreelist := b.base.pages.Length() / pages.Size * 8
	return worstWaste*growth + longestFreelist + reserve, nil
}

func (b *batch) surveyRemoval(s *pages.Survey, id uint32) error {
	bucket, found, err := b.base.pages.Bucket(bucketName(id))
	if err != nil {
		return err
	} else if !found {
		return pages.Damaged("space %d is missing", id)
	}
	if err := s.Drop(bucket); err != nil {
		return err
	}
	return s.Delete(b.base.pages.Top(), bucketName(id))
}

func (b *batch) surveyEdit(s *pages.Survey, edit bucketEdit) error {
	if err := s.Put(b.base.pages.Top(), bucketName(edit.space)); err != nil {
		return err
	}
	if _, exists := b.base.spaces[edit.space]; !exists {
		return nil
	}
	sp, err := b.base.space(edit.space)
	if err != nil {
		return err
	}
	for _, e := range edit.entries {
		check := s.Put
		if e.value == nil {
			check = s.Delete
		}
		if err := check(sp.bucket, e.key); err != nil {
			return err
		}
	}
	return nil
}
