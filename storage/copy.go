package storage

import (
	"context"
	"encoding/binary"
	"errors"
)

// copyBatchSize bounds the bytes that a copier holds in memory.
const copyBatchSize = 8 << 20

// copyFrom fills an empty draft, and returns the size of the history in it.
func (f *File) copyFrom(ctx context.Context, from *state, o CompactOptions) (history int64, err error) {
	kept := from.clone()
	if o.ForgetHistory {
		kept.undo, kept.logged = nil, 0
		delete(kept.spaces, historySpace)
	}
	c := copier{ctx: ctx, to: f, batch: newBatch(f.state), rebuildable: o.Rebuildable}
	for _, id := range kept.spaceIDs() {
		if !kept.needs(id) {
			delete(kept.spaces, id)
			continue
		}
		before := c.copied
		if err := c.copySpace(from, id); err != nil {
			return 0, err
		}
		if !kept.live(id) {
			history += c.copied - before
		}
	}
	c.batch.root = kept
	return history, c.flush()
}

// A copier appends verified values, as they are, to a draft that only it knows of.
type copier struct {
	ctx         context.Context
	to          *File
	rebuildable func(Key) bool // may be nil

	batch           *batch
	copied, flushed int64 // bytes
}

func (c *copier) copySpace(from *state, id uint32) error {
	sp, err := from.space(id)
	var keys []Key
	if err == nil {
		keys, err = sp.keys()
	}
	if errors.Is(err, ErrDamaged) {
		if sp = from.recomputeSums(c.ctx, id); sp != nil {
			keys, err = sp.keys()
		}
	}
	if err != nil {
		return err
	}
	c.batch.edits = append(c.batch.edits, bucketEdit{space: id}) // an empty space has a bucket too
	c.add(id, manifestKey(), sp.manifest)
	for group := range sp.manifest.all() {
		records, _ := sp.group(group) // listing the keys has cached it
		c.add(id, groupKey(group), records)
	}
	for _, k := range keys {
		if err := c.copyRecord(sp, k); err != nil {
			return err
		}
	}
	return nil
}

func (c *copier) copyRecord(sp *space, k Key) error {
	value, err := sp.get(k)
	if errors.Is(err, ErrDamaged) && c.rebuildable != nil && c.rebuildable(k) {
		value, err = []byte("lost"), nil // which fails the record's checksum, as it should
	}
	if err != nil {
		return err
	}
	if c.add(k.Space, recordKey(k), value); c.copied-c.flushed >= copyBatchSize {
		return c.flush()
	}
	return c.ctx.Err()
}

func (c *copier) add(space uint32, key, value []byte) {
	if len(c.batch.edits) == 0 {
		c.batch.edits = []bucketEdit{{space: space}}
	}
	edit := &c.batch.edits[len(c.batch.edits)-1]
	edit.entries = append(edit.entries, entry{key, value})
	c.copied += int64(len(value))
}

func (c *copier) flush() error {
	next, err := c.to.execute(c.ctx, c.batch)
	if err == nil {
		c.to.state, c.batch, c.flushed = next, newBatch(next), c.copied
	}
	return err
}

// recomputeSums opens a space whose checksums are damaged, by computing them
// from its records. It returns nil unless the root record proves them right.
func (s *state) recomputeSums(ctx context.Context, id uint32) *space {
	bucket, err := bucketOf(s.pages, id)
	if err != nil {
		return nil
	}
	var order []uint32
	groups := map[uint32]*sumsEditor{}
	err = bucket.Each(func(key, value []byte) error {
		if len(key) == recordKeySize && key[0] == kindRecord {
			k := Key{id, key[1], binary.BigEndian.Uint32(key[2:])}
			if groups[k.group()] == nil {
				order, groups[k.group()] = append(order, k.group()), new(sumsEditor)
			}
			groups[k.group()].set(k.Number, value)
		}
		return ctx.Err()
	})
	sp := &space{id: id, bucket: bucket}
	var manifest sumsEditor
	for _, group := range order {
		manifest.set(group, groups[group].result())
		sp.groups.Store(group, groups[group].result())
	}
	if sp.manifest = manifest.result(); err != nil || checksum(sp.manifest) != s.spaces[id].sum {
		return nil
	}
	return sp
}
