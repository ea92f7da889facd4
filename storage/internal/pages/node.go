package pages

import (
	"bytes"
	"slices"
	"sort"
	"sync"
)

const (
	elementSize      = 16
	flagBucket       = 0x01 // on a leaf element
	bucketHeaderSize = 16

	// maxDepth ends a cycle of child pointers. Every branch has two children
	// or more, so no real tree comes near it.
	maxDepth = 40
)

// A node is a branch or a leaf: a header, a table of elements, then their keys
// and values. Its methods rely on the checks of measure.
type node []byte

func (n node) id() uint64       { return native.Uint64(n) }
func (n node) flags() uint16    { return native.Uint16(n[8:]) }
func (n node) isLeaf() bool     { return n.flags() == flagLeaf }
func (n node) count() int       { return int(native.Uint16(n[10:])) }
func (n node) overflow() uint64 { return uint64(native.Uint32(n[12:])) }

func (n node) element(i int) []byte   { return n[headerSize+i*elementSize:][:elementSize] }
func (n node) child(i int) uint64     { return native.Uint64(n.element(i)[8:]) }
func (n node) leafFlags(i int) uint32 { return native.Uint32(n.element(i)) }

// extent returns where the key of element i starts, and the lengths of its key and value.
func (n node) extent(i int) (start, key, value uint64) {
	e, at := n.element(i), uint64(headerSize+i*elementSize)
	if n.isLeaf() {
		return at + uint64(native.Uint32(e[4:])), uint64(native.Uint32(e[8:])), uint64(native.Uint32(e[12:]))
	}
	return at + uint64(native.Uint32(e)), uint64(native.Uint32(e[4:])), 0
}

func (n node) key(i int) []byte {
	start, key, _ := n.extent(i)
	return n[start : start+key]
}

func (n node) value(i int) []byte {
	start, key, value := n.extent(i)
	return n[start+key : start+key+value]
}

// search returns the last element whose key is at most key, or else the first.
func (n node) search(key []byte) int {
	return max(0, sort.Search(n.count(), func(i int) bool { return bytes.Compare(n.key(i), key) > 0 })-1)
}

// measure checks the header and the element table, which n must hold, and
// returns the size of the whole node. bbolt leaves no gaps between elements.
func (n node) measure() (size uint64, ok bool) {
	if len(n) < headerSize || !n.isLeaf() && (n.flags() != flagBranch || n.count() == 0) {
		return 0, false
	}
	size = uint64(headerSize + n.count()*elementSize)
	if size > uint64(len(n)) {
		return 0, false
	}
	for i := range n.count() {
		start, key, value := n.extent(i)
		if start != size || key == 0 {
			return 0, false
		}
		size += key + value
	}
	return size, true
}

func (n node) sorted() bool {
	for i := 1; i < n.count(); i++ {
		if bytes.Compare(n.key(i-1), n.key(i)) >= 0 {
			return false
		}
	}
	return true
}

// A place is a page with what its parent says about it.
type place struct {
	page         uint64
	first, limit []byte // its first key, and a key above its last; nil if unknown
	depth        int
}

// below returns the place of child i of the branch n, which stands at p.
func (p place) below(n node, i int) place {
	child := place{page: n.child(i), first: n.key(i), limit: p.limit, depth: p.depth + 1}
	if i+1 < n.count() {
		child.limit = n.key(i + 1)
	}
	return child
}

func (p place) fits(n node) bool {
	if n.count() == 0 {
		return p.depth == 0
	}
	return p.depth < maxDepth &&
		(p.first == nil || bytes.Equal(n.key(0), p.first)) &&
		(p.limit == nil || bytes.Compare(n.key(n.count()-1), p.limit) < 0)
}

// branchCache keeps the branches read so far: about one page in a hundred.
type branchCache struct {
	mu    sync.RWMutex
	nodes map[uint64]node
}

func (c *branchCache) get(page uint64) node {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.nodes[page]
}

func (c *branchCache) put(n node) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.nodes == nil {
		c.nodes = map[uint64]node{}
	}
	c.nodes[n.id()] = n
}

// load returns the checked node at a place. A leaf lives in scratch, and so
// only until scratch is used again.
func (f *File) load(at place, scratch *[]byte) (node, error) {
	n := f.branches.get(at.page)
	if n == nil {
		var err error
		if n, err = f.readNode(at.page, scratch); err != nil {
			return nil, err
		}
		if !n.isLeaf() {
			n = slices.Clone(n)
			f.branches.put(n)
		}
	}
	if !at.fits(n) {
		return nil, Damaged("page %d does not belong where the tree points to it", at.page)
	}
	return n, nil
}

func (f *File) readNode(page uint64, scratch *[]byte) (node, error) {
	*scratch = slices.Grow((*scratch)[:0], Size)[:Size]
	if err := f.read(*scratch, page); err != nil {
		return nil, err
	}
	n := node(*scratch)
	size, ok := n.measure()
	if !ok || n.id() != page || span(size) != n.overflow()+1 || span(size) > f.count-page {
		return nil, Damaged("page %d is malformed", page)
	}
	if size > Size {
		*scratch = slices.Grow(*scratch, int(size-Size))[:size]
		if err := f.read((*scratch)[Size:], page+1); err != nil {
			return nil, err
		}
	}
	if n = (*scratch)[:size]; !n.sorted() {
		return nil, Damaged("the keys of page %d are out of order", page)
	}
	return n, nil
}
