package storage

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tgdb/tgdb/storage/internal/pages"
)

const (
	rootBucket = "tgdb"
	rootKey    = "root"

	catalogSpace = 0
	historySpace = math.MaxUint32 // never live, so out of callers' reach
)

// The root record is the top of the tree of checksums. Every bbolt transaction
// rewrites it with its own number, which ties it to the checksummed meta page.
type root struct {
	txid      uint64
	commits   uint64 // the number of the latest commit
	logged    uint64 // how many of the latest commits the log holds
	nextSpace uint32
	nextChunk uint32
	spaces    map[uint32]spaceEntry
	undo      []undoEntry // oldest first
}

// A spaceEntry describes a space that has a bucket. One that is not live was
// dropped and is held for undo, or is still being filled, or was abandoned.
type spaceEntry struct {
	live bool
	sum  uint32 // of its manifest
}

// An undoEntry locates the change set that takes a commit back.
type undoEntry struct {
	commit             uint64
	firstChunk, chunks uint32
	held               []uint32 // the spaces that the commit dropped
}

func emptyRoot() root {
	return root{nextSpace: 1, spaces: map[uint32]spaceEntry{}}
}

func (r root) clone() root {
	r.spaces, r.undo = maps.Clone(r.spaces), slices.Clone(r.undo)
	return r
}

func (r root) live(space uint32) bool { return space == catalogSpace || r.spaces[space].live }

// needs reports whether a space is live or is part of the history.
func (r root) needs(space uint32) bool {
	return r.live(space) || space == historySpace ||
		slices.ContainsFunc(r.undo, func(u undoEntry) bool { return slices.Contains(u.held, space) })
}

func (r root) spaceIDs() []uint32 { return slices.Sorted(maps.Keys(r.spaces)) }

func (r root) encode() []byte {
	data := binary.BigEndian.AppendUint32(nil, FormatVersion)
	data = appendNumbers(data, r.txid, r.commits, r.logged, uint64(r.nextSpace), uint64(r.nextChunk), uint64(len(r.spaces)))
	for _, id := range r.spaceIDs() {
		var live uint64
		if r.spaces[id].live {
			live = 1
		}
		data = appendNumbers(data, uint64(id), live, uint64(r.spaces[id].sum))
	}
	data = appendNumbers(data, uint64(len(r.undo)))
	for _, u := range r.undo {
		data = appendSpaces(appendNumbers(data, u.commit, uint64(u.firstChunk), uint64(u.chunks)), u.held)
	}
	return binary.BigEndian.AppendUint32(data, checksum(data))
}

// decodeRoot checks the frame first, which all versions share, so that a
// damaged version number is not mistaken for a newer one.
func decodeRoot(data []byte) (root, error) {
	end := len(data) - 4
	if end < 4 || binary.BigEndian.Uint32(data[end:]) != checksum(data[:end]) {
		return root{}, pages.Damaged("the root record fails its checksum")
	}
	if version := binary.BigEndian.Uint32(data); version > FormatVersion {
		return root{}, fmt.Errorf("%w: it has version %d, and this tgdb reads up to version %d; use a newer tgdb",
			ErrNewerFormat, version, FormatVersion)
	}
	d, r := decoder{rest: data[4:end]}, emptyRoot()
	r.txid, r.commits = d.uint64(), d.uint64()
	r.logged, r.nextSpace, r.nextChunk = d.upTo(r.commits), d.uint32(), d.uint32()
	for range d.count() {
		id := d.uint32()
		r.spaces[id] = spaceEntry{live: d.upTo(1) == 1, sum: d.uint32()}
	}
	for range d.count() {
		r.undo = append(r.undo, undoEntry{commit: d.uint64(), firstChunk: d.uint32(), chunks: d.uint32(), held: d.spaces()})
	}
	return r, d.finish("the root record")
}
