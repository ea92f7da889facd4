package pages

import (
	"bytes"
	"slices"
	"sync"
)

// A Bucket is one B+tree of a File.
type Bucket struct {
	file   *File
	root   uint64
	inline node // a small bucket has no page: its one leaf lies in its parent
}

var scratchPool = sync.Pool{New: func() any { return new([]byte) }}

// Top returns the bucket whose values are all the other buckets.
func (f *File) Top() Bucket { return Bucket{file: f, root: f.root} }

// Bucket looks up a bucket by name.
func (f *File) Bucket(name []byte) (b Bucket, found bool, err error) {
	header, err := f.Top().Get(name)
	if header == nil {
		return Bucket{}, false, err
	}
	b, err = f.openBucket(header)
	return b, err == nil, err
}

func (f *File) openBucket(header []byte) (Bucket, error) {
	if len(header) >= bucketHeaderSize {
		root, inline := native.Uint64(header), node(header[bucketHeaderSize:])
		if root != 0 && root != f.root && len(inline) == 0 {
			return Bucket{file: f, root: root}, nil
		}
		size, ok := inline.measure()
		if ok && root == 0 && size == uint64(len(inline)) && inline.isLeaf() && inline.id() == 0 && inline.sorted() {
			return Bucket{file: f, inline: inline}, nil
		}
	}
	return Bucket{}, Damaged("the header of a bucket is malformed")
}

// load is File.load for a node of this bucket.
func (b Bucket) load(at place, scratch *[]byte) (n node, err error) {
	if n = b.inline; n == nil {
		if n, err = b.file.load(at, scratch); err != nil || !n.isLeaf() {
			return n, err
		}
	}
	var want uint32
	if b.root == b.file.root {
		want = flagBucket
	}
	for i := range n.count() {
		if n.leafFlags(i) != want {
			return nil, Damaged("a leaf holds an element of the wrong kind")
		}
	}
	return n, nil
}

// Get returns a copy of the value of key, or nil if there is none.
func (b Bucket) Get(key []byte) ([]byte, error) {
	scratch := scratchPool.Get().(*[]byte)
	defer scratchPool.Put(scratch)
	for at := (place{page: b.root}); ; {
		n, err := b.load(at, scratch)
		if err != nil {
			return nil, err
		}
		i := n.search(key)
		switch {
		case !n.isLeaf():
			at = at.below(n, i)
		case i < n.count() && bytes.Equal(n.key(i), key):
			return slices.Clone(n.value(i)), nil
		default:
			return nil, nil
		}
	}
}

// Each calls visit for every key in order. Both slices die with the call.
func (b Bucket) Each(visit func(key, value []byte) error) error {
	return b.walk(place{page: b.root}, new([]byte), func(n node) error {
		for i := 0; n.isLeaf() && i < n.count(); i++ {
			if err := visit(n.key(i), n.value(i)); err != nil {
				return err
			}
		}
		return nil
	})
}

// walk visits the nodes under a place, each parent before its children.
func (b Bucket) walk(at place, scratch *[]byte, visit func(node) error) error {
	n, err := b.load(at, scratch)
	if err != nil {
		return err
	}
	if err := visit(n); err != nil || n.isLeaf() {
		return err
	}
	for i := range n.count() {
		if err := b.walk(at.below(n, i), scratch, visit); err != nil {
			return err
		}
	}
	return nil
}
