package syntax

import (
	"encoding/binary"
	"hash/maphash"
)

// IDTable maps ids to objects. Unlike a Go map it holds no pointers and needs no allocation for an
// entry, so millions of ids cost the collector nothing. The zero IDTable is empty and ready.
type IDTable struct {
	seed    maphash.Seed
	slots   []slot
	records []byte // for each id its object in 4 bytes, its length in 4 bytes, and its text
	count   int
}

// A slot is 0 if it is free. Otherwise its low bits are the end of a record's header, and its high
// bits those of the id's hash, which also choose where the search for it starts.
type slot uint64

const (
	offsetBits = 36
	offsetMask = 1<<offsetBits - 1
	headerSize = 8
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
	t.records = binary.LittleEndian.AppendUint32(t.records, uint32(o))
	t.records = binary.LittleEndian.AppendUint32(t.records, uint32(len(id)))
	*s = hash | slot(len(t.records))
	t.records = append(t.records, id...)
	t.count++
	return 0
}

func (t *IDTable) header(s slot) []byte { return t.records[s&offsetMask-headerSize:] }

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
