package index

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/storage/run"
)

// MaxKey is the length to which the owner must cut the keys of a Sorted list.
const MaxKey = 127

// entriesPerChunk is what Fill puts in a chunk. One that grows to twice that is split.
const entriesPerChunk = 256

// Entry files an element under a key.
type Entry struct {
	Key    string
	Handle uint32
}

func compareEntries(a, b Entry) int {
	if order := strings.Compare(a.Key, b.Key); order != 0 {
		return order
	}
	return cmp.Compare(a.Handle, b.Handle)
}

// SortEntries puts entries in the order of a Sorted list, unless ctx ends first.
func SortEntries(ctx context.Context, entries []Entry) error {
	return run.Catch(func() error {
		comparisons := 0
		slices.SortFunc(entries, func(a, b Entry) int {
			if comparisons++; comparisons%4096 == 0 && ctx.Err() != nil {
				run.Raise(ctx.Err())
			}
			return compareEntries(a, b)
		})
		return nil
	})
}

// Sorted keeps numbered lists of entries, ordered by key and handle. A list is a tree of two levels:
// a directory that has the lowest entry that each chunk may hold, and the chunks.
type Sorted struct {
	directories run.Table[directory, *directory]
	chunks      run.Table[entryChunk, *entryChunk]

	// Chunks is the number of chunk numbers handed out. The owner stores it.
	Chunks uint32
}

// Open attaches the lists to their two tables.
func (x *Sorted) Open(space *run.Space, directoryTable, chunkTable uint8) {
	x.directories.Open(space, directoryTable, 0)
	x.chunks.Open(space, chunkTable, x.Chunks)
}

// Fill makes a list that is empty hold these entries, which must be sorted. It keeps the slice.
func (x *Sorted) Fill(list uint32, entries []Entry) {
	for chunk := range slices.Chunk(entries, entriesPerChunk) {
		d := x.directories.Edit(list)
		x.insertChunk(d, len(d.chunks), chunk)
	}
}

func (x *Sorted) insertChunk(d *directory, at int, entries []Entry) {
	x.chunks.Edit(x.Chunks).entries = entries
	d.lowest = slices.Insert(d.lowest, at, entries[0])
	d.chunks = slices.Insert(d.chunks, at, x.Chunks)
	x.Chunks++
}

// Clear empties a list.
func (x *Sorted) Clear(list uint32) {
	d := x.directories.Edit(list)
	for _, number := range d.chunks {
		x.chunks.Edit(number).entries = nil
	}
	*d = directory{}
}

// Add enters an entry that the list does not have.
func (x *Sorted) Add(list uint32, entry Entry) {
	d := x.directories.Get(list)
	if len(d.chunks) == 0 {
		x.Fill(list, []Entry{entry})
		return
	}
	at := d.find(entry)
	chunk := x.chunks.Edit(d.chunks[at])
	i, _ := slices.BinarySearchFunc(chunk.entries, entry, compareEntries)
	chunk.entries = slices.Insert(chunk.entries, i, entry)
	if len(chunk.entries) >= 2*entriesPerChunk {
		upper := slices.Clone(chunk.entries[entriesPerChunk:])
		chunk.entries = chunk.entries[:entriesPerChunk]
		x.insertChunk(x.directories.Edit(list), at+1, upper)
	}
}

// Remove drops an entry that the list has.
func (x *Sorted) Remove(list uint32, entry Entry) {
	d := x.directories.Get(list)
	if len(d.chunks) == 0 {
		run.Damaged("an attribute index lacks element %d", entry.Handle)
	}
	at := d.find(entry)
	chunk := x.chunks.Edit(d.chunks[at])
	i, found := slices.BinarySearchFunc(chunk.entries, entry, compareEntries)
	if !found {
		run.Damaged("an attribute index lacks element %d", entry.Handle)
	}
	if chunk.entries = slices.Delete(chunk.entries, i, i+1); len(chunk.entries) == 0 {
		d = x.directories.Edit(list)
		d.lowest, d.chunks = slices.Delete(d.lowest, at, at+1), slices.Delete(d.chunks, at, at+1)
	}
}

// Each visits a list's entries in order, from the first whose key is at least from, until visit
// returns false.
func (x *Sorted) Each(list uint32, from string, visit func(Entry) bool) {
	d, start := x.directories.Get(list), Entry{Key: from}
	for _, number := range d.chunks[d.find(start):] {
		entries := x.chunks.Get(number).entries
		i, _ := slices.BinarySearchFunc(entries, start, compareEntries)
		for _, entry := range entries[i:] {
			if !visit(entry) {
				return
			}
		}
	}
}

// directory lists the chunks of one list. The first also takes what is below its lowest entry.
type directory struct {
	lowest []Entry
	chunks []uint32
}

func (d *directory) find(entry Entry) int {
	if len(d.lowest) == 0 {
		return 0
	}
	i, found := slices.BinarySearchFunc(d.lowest[1:], entry, compareEntries)
	if found {
		i++
	}
	return i
}

func (d *directory) Size() int { return sizeOfEntries(d.lowest) }

func (d *directory) Encode(e *run.Encoder, _ uint32) bool {
	packEntries(e, d.lowest)
	for _, number := range d.chunks {
		e.Pack(uint64(number))
	}
	e.EndPack()
	return len(d.chunks) > 0
}

func (d *directory) Decode(decoder *run.Decoder, _ uint32) {
	p := decoder.Packed()
	d.lowest = unpackEntries(&p)
	d.chunks = make([]uint32, len(d.lowest))
	for i := range d.chunks {
		d.chunks[i] = p.Uint32()
	}
	p.End()
}

type entryChunk struct{ entries []Entry }

func (c *entryChunk) Size() int { return sizeOfEntries(c.entries) }

func (c *entryChunk) Encode(e *run.Encoder, _ uint32) bool {
	packEntries(e, c.entries)
	e.EndPack()
	return len(c.entries) > 0
}

func (c *entryChunk) Decode(d *run.Decoder, _ uint32) {
	p := d.Packed()
	c.entries = unpackEntries(&p)
	p.End()
}

func sizeOfEntries(entries []Entry) int { return 64 + 40*len(entries) }

// packEntries writes each key as what it adds to the prefix that it shares with the one before.
func packEntries(e *run.Encoder, entries []Entry) {
	e.Pack(uint64(len(entries)))
	var last Entry
	for _, entry := range entries {
		shared := run.SharedPrefix(entry.Key, last.Key, MaxKey)
		e.PackByte(byte(shared))
		e.PackText(entry.Key[shared:])
		e.PackDelta(entry.Handle, last.Handle)
		last = entry
	}
}

func unpackEntries(p *run.Packed) []Entry {
	entries := make([]Entry, p.Count())
	var keys strings.Builder // one allocation for many keys
	keys.Grow(p.Left() + 8*len(entries))
	var last Entry
	for i := range entries {
		shared, start := int(p.Byte()), keys.Len()
		if shared > len(last.Key) {
			run.Damaged("an index key shares more than its predecessor has")
		}
		keys.WriteString(last.Key[:shared])
		keys.Write(p.Text())
		last = Entry{Key: keys.String()[start:], Handle: p.Delta(last.Handle)}
		entries[i] = last
	}
	return entries
}
