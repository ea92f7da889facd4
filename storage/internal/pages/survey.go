package pages

import (
	"cmp"
	"slices"
)

// A Survey checks, ahead of a write, every page that bbolt will read in it.
// The zero Survey is ready to use, on the buckets of one File.
type Survey struct {
	// Bytes is the size of those pages that bbolt may write anew.
	Bytes int64

	seen    map[uint64]sighting
	scratch []byte
}

type sighting struct {
	first  string
	branch node // nil for a leaf
}

// A turn is a branch on the way down a tree, and the child that is taken.
type turn struct {
	at     place
	branch node
	child  int
}

func (t turn) below() place { return t.at.below(t.branch, t.child) }

// Put checks the path to key.
func (s *Survey) Put(b Bucket, key []byte) error {
	_, err := s.descend(b, key)
	return err
}

func (s *Survey) descend(b Bucket, key []byte) (path []turn, err error) {
	for at := (place{page: b.root}); ; at = path[len(path)-1].below() {
		branch, err := s.visit(b, at)
		if branch == nil {
			return path, err
		}
		path = append(path, turn{at, branch, branch.search(key)})
	}
}

// Delete checks the path to key and its neighbours on every level, since a
// node that becomes too small is merged with one of them.
func (s *Survey) Delete(b Bucket, key []byte) error {
	path, err := s.descend(b, key)
	for level := 1; err == nil && level <= len(path); level++ {
		if err = s.neighbours(b, path[:level], -1, level == len(path)); err == nil {
			err = s.neighbours(b, path[:level], +1, level == len(path))
		}
	}
	return err
}

// neighbours checks the nodes on one side of where a path ends. A merged branch
// can be merged again, so it goes on to one that is too large for that.
func (s *Survey) neighbours(b Bucket, path []turn, side int, leaves bool) error {
	for path = slices.Clone(path); ; {
		if moved, err := s.sidestep(b, path, side); !moved {
			return err
		}
		at := path[len(path)-1].below()
		branch, err := s.visit(b, at)
		switch {
		case err != nil:
			return err
		case leaves != (branch == nil):
			return errUneven(at)
		case leaves || len(branch) > Size/2:
			return nil
		}
	}
}

// sidestep moves the end of a path to the next node on its level, if there is one.
func (s *Survey) sidestep(b Bucket, path []turn, side int) (moved bool, err error) {
	if len(path) == 0 {
		return false, nil
	}
	above, last := path[:len(path)-1], &path[len(path)-1]
	if last.child += side; last.child >= 0 && last.child < last.branch.count() {
		return true, nil
	}
	if moved, err := s.sidestep(b, above, side); !moved {
		return false, err
	}
	last.at, last.child = above[len(above)-1].below(), 0
	if last.branch, err = s.visit(b, last.at); last.branch == nil {
		return false, cmp.Or(err, errUneven(last.at))
	}
	if side < 0 {
		last.child = last.branch.count() - 1
	}
	return true, nil
}

func errUneven(at place) error {
	return Damaged("the leaves around page %d are not on one level", at.page)
}

// Drop checks all of a bucket.
func (s *Survey) Drop(b Bucket) error {
	return b.walk(place{page: b.root}, &s.scratch, func(node) error { return nil })
}

// visit checks the node at a place and returns it if it is a branch.
func (s *Survey) visit(b Bucket, at place) (branch node, err error) {
	seen, again := s.seen[at.page]
	if again && seen.branch == nil && seen.first == string(at.first) && b.inline == nil {
		return nil, nil // a leaf is read only once
	}
	n, err := b.load(at, &s.scratch)
	if err != nil {
		return nil, err
	}
	if !n.isLeaf() {
		branch = n
	}
	if !again {
		if s.seen == nil {
			s.seen = map[uint64]sighting{}
		}
		s.seen[at.page] = sighting{string(at.first), branch}
		s.Bytes += int64(span(uint64(len(n)))) * Size
	}
	return branch, nil
}
