package pages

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

// Put checks the path to key.
func (s *Survey) Put(b Bucket, key []byte) error {
	for at := (place{page: b.root}); ; {
		branch, err := s.visit(b, at)
		if branch == nil {
			return err
		}
		at = at.below(branch, branch.search(key))
	}
}

// Delete checks the path to key and its neighbours on every level, since a
// node that becomes too small is merged with one of them.
func (s *Survey) Delete(b Bucket, key []byte) error {
	row, middle := []place{{page: b.root}}, 0
	for {
		var next []place
		nextMiddle, branches := 0, 0
		for i, at := range row {
			branch, err := s.visit(b, at)
			if err != nil {
				return err
			}
			if branch == nil {
				continue
			}
			branches++
			nearest := branch.search(key) // the last child on the left, the first on the right
			for c := max(nearest-1, 0); c < min(nearest+2, branch.count()); c++ {
				if i == middle && c == nearest {
					nextMiddle = len(next)
				}
				next = append(next, at.below(branch, c))
			}
		}
		if branches == 0 {
			return nil
		}
		if branches != len(row) {
			return Damaged("the leaves around page %d are not on one level", row[middle].page)
		}
		row, middle = next[max(nextMiddle-1, 0):min(nextMiddle+2, len(next))], min(nextMiddle, 1)
	}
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
