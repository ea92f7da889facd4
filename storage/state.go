package storage

import (
	"fmt"
	"sync"

	"github.com/tgdb/tgdb/storage/internal/pages"
)

// A state is the store as one bbolt transaction left it. It never changes,
// loads its checksums on demand, and is safe for concurrent use.
type state struct {
	root
	pages *pages.File

	mu     sync.Mutex
	opened map[uint32]*space
}

// A space is an opened bucket with its verified manifest.
type space struct {
	id       uint32
	bucket   pages.Bucket
	manifest sums
	groups   sync.Map // of sums, by group
}

func loadState(file *pages.File) (*state, error) {
	bucket, found, err := file.Bucket([]byte(rootBucket))
	if err != nil {
		return nil, err
	} else if !found {
		return nil, fmt.Errorf("%w, or a damaged one: it is a bbolt database without a root record", ErrNotAStore)
	}
	data, err := bucket.Get([]byte(rootKey))
	if err != nil {
		return nil, err
	}
	s := &state{pages: file, opened: map[uint32]*space{}}
	if s.root, err = decodeRoot(data); err != nil {
		return nil, err
	}
	if s.txid != file.TxID() {
		return nil, pages.Damaged("the root record is of transaction %d, the file of %d", s.txid, file.TxID())
	}
	return s, nil
}

// reread returns the same state with nothing cached, to see what the disk holds now.
func (s *state) reread() (*state, error) {
	if len(s.spaces) == 0 {
		return s, nil // a new store, which has no root record yet
	}
	return loadState(s.pages.Uncached())
}

// space opens a space, live or not. One without a bucket is empty.
func (s *state) space(id uint32) (*space, error) {
	entry, exists := s.spaces[id]
	if !exists {
		return &space{id: id}, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if sp := s.opened[id]; sp != nil {
		return sp, nil
	}
	bucket, err := bucketOf(s.pages, id)
	if err != nil {
		return nil, err
	}
	manifest, err := bucket.Get(manifestKey())
	if err != nil {
		return nil, err
	} else if checksum(manifest) != entry.sum {
		return nil, pages.Damaged("the manifest of space %d fails its checksum", id)
	}
	s.opened[id] = &space{id: id, bucket: bucket, manifest: manifest}
	return s.opened[id], nil
}

// bucketOf opens the bucket of a space that the root record lists.
func bucketOf(file *pages.File, id uint32) (pages.Bucket, error) {
	bucket, found, err := file.Bucket(bucketName(id))
	if err == nil && !found {
		err = pages.Damaged("space %d is missing", id)
	}
	return bucket, err
}

// get reads a record of any space, live or not.
func (s *state) get(k Key) ([]byte, error) {
	sp, err := s.space(k.Space)
	if err != nil {
		return nil, err
	}
	return sp.get(k)
}

// getLive reads a record as callers see it.
func (s *state) getLive(k Key) ([]byte, error) {
	if !s.live(k.Space) {
		return nil, nil
	}
	return s.get(k)
}

// keys lists the records of any space, live or not, in order.
func (s *state) keys(id uint32) ([]Key, error) {
	sp, err := s.space(id)
	if err != nil {
		return nil, err
	}
	return sp.keys()
}

func (sp *space) keys() ([]Key, error) {
	var keys []Key
	for group := range sp.manifest.all() {
		records, err := sp.group(group)
		if err != nil {
			return nil, err
		}
		for number := range records.all() {
			keys = append(keys, Key{sp.id, uint8(group >> 24), number})
		}
	}
	return keys, nil
}

func (sp *space) group(group uint32) (sums, error) {
	if cached, ok := sp.groups.Load(group); ok {
		return cached.(sums), nil
	}
	want, found := sp.manifest.find(group)
	if !found {
		return nil, nil
	}
	data, err := sp.bucket.Get(groupKey(group))
	if err != nil {
		return nil, err
	} else if data == nil || checksum(data) != want {
		return nil, pages.Damaged("the checksums of the records from %v on are wrong", Key{sp.id, uint8(group >> 24), group << 8})
	}
	sp.groups.Store(group, sums(data))
	return data, nil
}

func (sp *space) get(k Key) ([]byte, error) {
	records, err := sp.group(k.group())
	want, found := records.find(k.Number)
	if !found {
		return nil, err
	}
	value, err := sp.bucket.Get(recordKey(k))
	switch {
	case err != nil:
		return nil, err
	case value == nil:
		return nil, pages.Damaged("record %v is missing", k)
	case checksum(value) != want:
		return nil, alteredError{k}
	}
	return value, nil
}

// An alteredError is damage within one value, which overwriting it mends.
type alteredError struct{ key Key }

func (e alteredError) Error() string {
	return fmt.Sprintf("%v: record %v fails its checksum", ErrDamaged, e.key)
}

func (alteredError) Unwrap() error { return ErrDamaged }
