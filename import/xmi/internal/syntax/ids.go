package syntax

import (
	"encoding/binary"
	"hash/maphash"
)

// IDTable maps ids to objects. Unlike a Go map it holds no pointers and needs no allocation for an
// entry, so millions of ids cost the collector nothing. The zero IDTable is empty and ready.
type IDTable struct {
	seed   maphash.Seed
	slots  []slot
	chunks [][]byte // for each id its object in 4 bytes, its length in 4 bytes, and its text
	count  int
}

// A slot is 0 if it is free. Otherwise its low bits are a record's chunk and the end of its header
// there, and its high bits those of the id's hash, which also choose where the search for it starts.
type slot uint64

const (
	offsetBits = 36
	offsetMask = 1<<offsetBits - 1
	headerSize = 8
	chunkBits  = 16
	chunkSize  = 1 << chunkBits
)

// Get returns the object that has the id, or 0.
func (t *IDTable) Get(id string) Object {
	if t.count == 0 {
		return 0
	}
	s, _ := t.search(id)
	if *s == 0 {
		return 0
	}
	return Object(binary.LittleEndian.Uint32(t.header(*s)))
}

// Put gives the id to an object, unless another has it already. It returns that one, or 0.
func (t *IDTable) Put(id string, o Object) (earlier Object) {
	if t.count >= len(t.slots)/2 {
		t.grow()
	}
	s, hash := t.search(id)
	if *s != 0 {
		return Object(binary.LittleEndian.Uint32(t.header(*s)))
	}
	if len(t.chunks) == 0 {
		t.chunks = [][]byte{nil} // it grows with use, as an import may have many small files
	} else if len(t.chunks[len(t.chunks)-1])+headerSize+len(id) >= chunkSize {
		t.chunks = append(t.chunks, make([]byte, 0, chunkSize))
	}
	last := len(t.chunks) - 1
	chunk := binary.LittleEndian.AppendUint32(t.chunks[last], uint32(o))
	chunk = binary.LittleEndian.AppendUint32(chunk, uint32(len(id)))
	*s = hash | slot(last<<chunkBits|len(chunk))
	t.chunks[last] = append(chunk, id...)
	t.count++
	return 0
}

func (t *IDTable) header(s slot) []byte {
	return t.chunks[s&offsetMask>>chunkBits][s%chunkSize-headerSize:]
}

func (t *IDTable) start(s slot) int { return int(s>>offsetBits) & (len(t.slots) - 1) }

// search returns the id's slot, or the free one where it belongs.
func (t *IDTable) search(id string) (found *slot, hash slot) {
	hash = slot(maphash.String(t.seed, id)) &^ offsetMask
	for i := t.start(hash); ; i = (i + 1) & (len(t.slots) - 1) {
		s := &t.slots[i]
		if *s == 0 {
			return s, hash
		}
		if *s&^offsetMask == hash {
			record := t.header(*s)
			if string(record[headerSize:][:binary.LittleEndian.Uint32(record[4:])]) == id {
				return s, hash
			}
		}
	}
}

func (t *IDTable) grow() {
	old := t.slots
	if old == nil {
		t.seed = maphash.MakeSeed()
	}
	t.slots = make([]slot, max(16, 2*len(old)))
	for _, s := range old {
		if s == 0 {
			continue
		}
		i := t.start(s)
		for t.slots[i] != 0 {
			i = (i + 1) & (len(t.slots) - 1)
		}
		t.slots[i] = s
	}
}
