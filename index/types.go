package index

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage/run"
)

// MaxClassID is the highest class that Types can hold.
const MaxClassID = 1<<16 - 1

// Types keeps the direct members of each class as Roaring bitmaps of their handles. A bitmap covers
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
	members *roaring.Bitmap
}

// Open attaches the index to its table.
func (x *Types) Open(space *run.Space, table uint8) { x.blocks.Open(space, table, 0) }

func blockNumber(class graph.ClassID, handle uint32) uint32 { return handle&^0xffff | uint32(class) }

func (x *Types) edit(class graph.ClassID, handle uint32) *roaring.Bitmap {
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
	x.edit(class, handle).Add(handle)
	x.Counts[class]++
}

// Remove drops a member of a class.
func (x *Types) Remove(class graph.ClassID, handle uint32) {
	if !x.edit(class, handle).CheckedRemove(handle) {
		run.Damaged("the type index lacks element %d of class %d", handle, class)
	}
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
	for ; first < end; first = first | 0xffff + 1 {
		members := x.union(classes, first).Iterator()
		for members.AdvanceIfNeeded(first); members.HasNext(); {
			if handle := members.Next(); handle >= end || !visit(handle) {
				return
			}
		}
	}
}

// union returns the classes' members in the block that holds a handle.
func (x *Types) union(classes []graph.ClassID, handle uint32) *roaring.Bitmap {
	parts := make([]*roaring.Bitmap, 0, len(classes))
	for _, class := range classes {
		if members := &x.blocks.Get(blockNumber(class, handle)).members; !members.IsEmpty() {
			parts = append(parts, members)
		}
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return roaring.FastOr(parts...)
}

type typeBlock struct{ members roaring.Bitmap }

func (b *typeBlock) Size() int { return 100 + int(b.members.GetSizeInBytes()) }

func (b *typeBlock) Encode(e *run.Encoder, _ uint32) bool {
	portable, err := b.members.ToBytes()
	if err != nil {
		run.Raise(err)
	}
	e.PackText(string(portable))
	e.EndPack()
	return !b.members.IsEmpty()
}

func (b *typeBlock) Decode(d *run.Decoder, number uint32) {
	p := d.Packed()
	portable := p.Text()
	p.End()
	// The format's cookie for "no run containers", then a count of one container. Insisting on both
	// keeps a damaged count from making the library allocate for it.
	const header = "\x3a\x30\x00\x00\x01\x00\x00\x00"
	if len(portable) < len(header) || string(portable[:len(header)]) != header {
		run.Damaged("a block of the type index has a wrong header")
	}
	if err := b.members.UnmarshalBinary(portable); err != nil {
		run.Damaged("a block of the type index: %v", err)
	}
	if err := b.members.Validate(); err != nil || b.members.Minimum()>>16 != number>>16 {
		run.Damaged("a block of the type index is invalid or misplaced")
	}
}
