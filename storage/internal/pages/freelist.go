package pages

import (
	"context"
	"hash/crc32"
	"io"
	"slices"
)

// bbolt writes the list of free pages after our last chance to add to a
// commit, so no record can hold its checksum. Yet one wrong entry would have
// live data overwritten. So each commit is followed by a seal: the checksum of
// the list, in the unused part of the meta page that the next commit replaces.
// The seal is never synced. Without a matching one, the list is proved right
// the slow way, by accounting for every page.
const (
	sealAt   = 512
	sealSize = 12

	longCount = 0xFFFF // in the header: the real count is the first entry
)

func (f *File) seal(sum uint32) []byte {
	return native.AppendUint32(native.AppendUint64(nil, f.TxID()), sum)
}

func (f *File) sealedSum() (sum uint32, sealed bool) {
	seal := f.meta(1 - f.slot)[sealAt:][:sealSize]
	return native.Uint32(seal[8:]), native.Uint64(seal) == f.TxID()
}

// Sealed reports whether the commit of this state is known to have finished.
func (f *File) Sealed() bool {
	_, sealed := f.sealedSum()
	return sealed
}

// Seal vouches for the list of free pages, which bbolt has just written.
func (f *File) Seal(w io.WriterAt) error {
	_, sum, err := f.readFreelist()
	if err == nil {
		_, err = w.WriteAt(f.seal(sum), int64(1-f.slot)*Size+sealAt)
	}
	return err
}

// VerifyFreelist fails unless bbolt can safely take pages from the list.
func (f *File) VerifyFreelist() error {
	_, sum, err := f.readFreelist()
	if want, sealed := f.sealedSum(); err != nil || sealed && sum == want {
		return err
	}
	return f.Account(context.Background())
}

// readFreelist returns the pages of the list, up to its last entry.
func (f *File) readFreelist() (list node, sum uint32, err error) {
	list = make(node, Size)
	if err := f.read(list, f.freelist); err != nil {
		return nil, 0, err
	}
	entries := uint64(list.count())
	if entries == longCount {
		entries = min(native.Uint64(list[headerSize:]), f.count) + 1
	}
	size := headerSize + 8*entries
	if list.id() != f.freelist || list.flags() != flagFreelist || span(size) > list.overflow()+1 || list.overflow() >= f.count-f.freelist {
		return nil, 0, Damaged("the list of free pages is malformed")
	}
	if list = slices.Grow(list[:0], int(size))[:size]; size > Size {
		if err := f.read(list, f.freelist); err != nil {
			return nil, 0, err
		}
	}
	return list, crc32.ChecksumIEEE(list), nil
}

// Account checks every tree, and that each page is used once or else is free.
func (f *File) Account(ctx context.Context) error {
	claimed := make(ledger, f.count)
	if err := f.claimTrees(ctx, claimed); err != nil {
		return err
	}
	list, _, err := f.readFreelist()
	if err != nil {
		return err
	}
	entries := list[headerSize:]
	if list.count() == longCount {
		entries = entries[8:]
	}
	ok := claimed.claim(0, 2) && claimed.claim(f.freelist, list.overflow()+1)
	for ; ok && len(entries) > 0; entries = entries[8:] {
		ok = claimed.claim(native.Uint64(entries), 1)
	}
	if !ok {
		return Damaged("the list of free pages names a page that is not free")
	}
	if page := slices.Index(claimed, false); page >= 0 {
		return Damaged("page %d is neither in use nor in the list of free pages", page)
	}
	return nil
}

func (f *File) claimTrees(ctx context.Context, claimed ledger) error {
	claimTree := func(b Bucket) error {
		return b.walk(place{page: b.root}, new([]byte), func(n node) error {
			if b.inline == nil && !claimed.claim(n.id(), n.overflow()+1) {
				return Damaged("page %d is used twice", n.id())
			}
			return ctx.Err()
		})
	}
	if err := claimTree(f.Top()); err != nil {
		return err
	}
	return f.Top().Each(func(_, header []byte) error {
		b, err := f.openBucket(header)
		if err != nil {
			return err
		}
		return claimTree(b)
	})
}

// A ledger tells for each page whether it is accounted for.
type ledger []bool

func (l ledger) claim(first, count uint64) bool {
	if first >= uint64(len(l)) || count > uint64(len(l))-first || slices.Contains(l[first:first+count], true) {
		return false
	}
	for i := range count {
		l[first+i] = true
	}
	return true
}
