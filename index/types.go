package index

import (
	"encoding/binary"
	"math/bits"

	"github.com/bits-and-blooms/bitset"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage/run"
)

// MaxClassID is the highest class that Types can hold.
const MaxClassID = 1<<16 - 1

const (
	blockSize = 1 << 16
	maxListed = blockSize / 16 // a block with more members is stored as its bits
)

// Types keeps the direct members of each class as bitmaps of their handles. A bitmap covers
// one block of 65,536 handles, so a small change rewrites a small record.
type Types struct {
	blocks run.Table[typeBlock, *typeBlock]
	edited []editedBlock // by class; spares a lookup for each of a series of changes

	// Counts holds the number of members by class, and may be shorter than the schema. The owner
	// stores it.
	Counts []uint32
}

type editedBlock struct {
	number  uint32
	members *bitset.BitSet
}

// Open attaches the index to its table.
func (x *Types) Open(space *run.Space, table uint8) { x.blocks.Open(space, table, 0) }

func blockNumber(class graph.ClassID, handle uint32) uint32 {
	return handle/blockSize*blockSize + uint32(class)
}

func (x *Types) edit(class graph.ClassID, handle uint32) *bitset.BitSet {
	for int(class) >= len(x.Counts) {
		x.Counts = append(x.Counts, 0)
	}
	for int(class) >= len(x.edited) {
		x.edited = append(x.edited, editedBlock{})
	}
	if number := blockNumber(class, handle); x.edited[class].number != number {
		x.edited[class] = editedBlock{number, &x.blocks.Edit(number).members}
	}
	return x.edited[class].members
}

// Add enters a new member of a class.
func (x *Types) Add(class graph.ClassID, handle uint32) {
	x.edit(class, handle).Set(uint(handle % blockSize))
	x.Counts[class]++
}

// Remove drops a member of a class.
func (x *Types) Remove(class graph.ClassID, handle uint32) {
	members, bit := x.edit(class, handle), uint(handle%blockSize)
	if !members.Test(bit) {
		run.Damaged("the type index lacks element %d of class %d", handle, class)
	}
	members.Clear(bit)
	x.Counts[class]--
}

// Flush writes the index's changed runs. It must come before any flush of the whole space.
func (x *Types) Flush(sink run.Sink) {
	clear(x.edited)
	x.blocks.Flush(sink)
}

// Count returns the number of direct members of a class.
func (x *Types) Count(class graph.ClassID) int {
	if int(class) >= len(x.Counts) {
		return 0
	}
	return int(x.Counts[class])
}

// Each visits, in ascending order, the members of the classes whose handles are at least first and
// below end, until visit returns false. The classes must be of one kind.
func (x *Types) Each(classes []graph.ClassID, first, end uint32, visit func(handle uint32) bool) {
	bitmaps := make([][]uint64, 0, 16)
	for first < end {
		bitmaps = bitmaps[:0]
		base, longest := first/blockSize*blockSize, 0
		for _, class := range classes {
			if words := x.blocks.Get(blockNumber(class, first)).members.Words(); len(words) > 0 {
				bitmaps, longest = append(bitmaps, words), max(longest, len(words))
			}
		}
		for i := int(first-base) / 64; i < longest && base+uint32(i)*64 < end; i++ {
			for word := unionAt(bitmaps, i); word != 0; word &= word - 1 {
				handle := base + uint32(i*64+bits.TrailingZeros64(word))
				if handle >= end || handle >= first && !visit(handle) {
					return
				}
			}
		}
		first = base + blockSize
	}
}

func unionAt(bitmaps [][]uint64, i int) (word uint64) {
	for _, words := range bitmaps {
		if i < len(words) {
			word |= words[i]
		}
	}
	return word
}

// typeBlock has a bit for each handle of a block, up to the last member.
type typeBlock struct{ members bitset.BitSet }

func (b *typeBlock) Size() int { return 64 + 8*len(b.members.Words()) }

func (b *typeBlock) Encode(e *run.Encoder, _ uint32) bool {
	count := b.members.Count()
	if e.Pack(uint64(count)); count > maxListed {
		dense := make([]byte, blockSize/8)
		for i, word := range b.members.Words() {
			binary.LittleEndian.PutUint64(dense[8*i:], word)
		}
		e.PackText(string(dense))
	} else {
		var next uint
		for bit := range b.members.EachSet() {
			e.Pack(uint64(bit - next))
			next = bit + 1
		}
	}
	e.EndPack()
	return count > 0
}

func (b *typeBlock) Decode(d *run.Decoder, _ uint32) {
	p := d.Packed()
	if count := p.Uint32(); count > maxListed {
		b.decodeBits(p.Text())
	} else {
		var next uint64
		for range count {
			if next += uint64(p.Uint32()) + 1; next > blockSize {
				run.Damaged("a block of the type index has a member beyond its end")
			}
			b.members.Set(uint(next - 1))
		}
	}
	p.End()
}

func (b *typeBlock) decodeBits(dense []byte) {
	if len(dense) != blockSize/8 {
		run.Damaged("a block of the type index has %d bytes", len(dense))
	}
	words := make([]uint64, blockSize/64)
	for i := range words {
		words[i] = binary.LittleEndian.Uint64(dense[8*i:])
	}
	b.members.SetBitsetFrom(words)
}
