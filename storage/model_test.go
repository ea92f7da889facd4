package storage

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// A version is the model of what a transaction sees.
type version struct {
	records contents
	spaces  []uint32
}

func (v version) clone() version { return version{maps.Clone(v.records), slices.Clone(v.spaces)} }

func (v version) equal(other version) bool {
	return maps.Equal(v.records, other.records) && slices.Equal(v.spaces, other.spaces)
}

// A machine does the same to a store and to a model of it.
type machine struct {
	path      string
	file      *File
	committed version
	undo      []version
	held      map[*Snapshot]contents

	writer  *Writer
	pending version
	marks   []savepoint
}

type savepoint struct {
	mark Mark
	version
}

func TestRandomOperationsAgreeWithAModel(t *testing.T) {
	path := filepath.Join(quickDir(t), "model.tgdb")
	rapid.Check(t, func(t *rapid.T) {
		_ = os.Remove(path)
		m := &machine{path: path, committed: version{contents{{Table: 9}: ""}, []uint32{0}}}
		m.open(t)
		defer func() { _ = m.file.Close() }()
		commit(t, m.file, func(w *Writer) { w.Put(Key{Table: 9}, nil) })
		m.undo = []version{{contents{}, []uint32{0}}}
		t.Repeat(map[string]func(*rapid.T){
			"put": m.put, "put again": m.put, "delete": m.delete, "new space": m.newSpace, "drop space": m.dropSpace,
			"spill": m.spill, "mark": m.mark, "restore": m.restore, "commit": m.commit, "release": m.release,
			"rollback": m.rollback, "undo": m.takeBack, "hold": m.hold, "reopen": m.reopen, "": m.compare,
		})
		m.verify(t)
	})
}

// TestSavepointsAgreeWithAModel stays in one transaction, so that marks nest deep.
func TestSavepointsAgreeWithAModel(t *testing.T) {
	path := newPath(t)
	rapid.Check(t, func(t *rapid.T) {
		m := &machine{path: path, committed: version{contents{}, []uint32{0}}}
		m.open(t)
		defer m.file.Close()
		t.Repeat(map[string]func(*rapid.T){
			"put": m.putFew, "put again": m.putFew, "new space": m.newSpace, "drop space": m.dropSpace, "spill": m.spill,
			"mark": m.mark, "mark again": m.mark, "restore": m.restore, "release": m.release, "": m.compare,
		})
	})
}

// putFew changes one of very few keys.
func (m *machine) putFew(t *rapid.T) {
	k, value := Key{Space: m.space(t)}, rapid.StringN(1, 3, -1).Draw(t, "value")
	m.writer.Put(k, []byte(value))
	m.pending.records[k] = value
}

func (m *machine) open(t *rapid.T) {
	var err error
	m.file, err = Open(m.path, Options{Create: true})
	noError(t, err)
	m.held = map[*Snapshot]contents{}
}

func (m *machine) begin(t *rapid.T) *Writer {
	if m.writer == nil {
		var err error
		m.writer, err = m.file.Begin(background)
		noError(t, err)
		m.pending, m.marks = m.committed.clone(), nil
	}
	return m.writer
}

func (m *machine) space(t *rapid.T) uint32 {
	m.begin(t)
	return rapid.SampledFrom(m.pending.spaces).Draw(t, "space")
}

func (m *machine) keys(t *rapid.T) (keys []Key) {
	space, table := m.space(t), rapid.SampledFrom([]uint8{0, 255}).Draw(t, "table")
	first := rapid.SampledFrom([]uint32{0, 1, 200, 255, 1<<32 - 100}).Draw(t, "first")
	for i := range rapid.SampledFrom([]uint32{1, 2, 100}).Draw(t, "count") {
		keys = append(keys, Key{space, table, first + i})
	}
	return keys
}

func (m *machine) put(t *rapid.T) {
	value := noise(rapid.IntRange(0, 2).Draw(t, "seed"), rapid.SampledFrom([]int{0, 5, 300, 2100}).Draw(t, "size"))
	for _, k := range m.keys(t) {
		m.writer.Put(k, value)
		m.pending.records[k] = string(value)
	}
}

func (m *machine) delete(t *rapid.T) {
	for _, k := range m.keys(t) {
		m.writer.Delete(k)
		delete(m.pending.records, k)
	}
}

func (m *machine) newSpace(t *rapid.T) {
	space := m.begin(t).NewSpace()
	m.pending.spaces = append(m.pending.spaces, space)
}

func (m *machine) dropSpace(t *rapid.T) {
	space := m.space(t)
	if m.writer.DropSpace(space); space != 0 {
		m.pending.spaces = slices.DeleteFunc(m.pending.spaces, func(id uint32) bool { return id == space })
		maps.DeleteFunc(m.pending.records, func(k Key, _ string) bool { return k.Space == space })
	}
}

func (m *machine) spill(t *rapid.T) {
	m.begin(t)
	for _, space := range m.pending.spaces {
		if !slices.Contains(m.committed.spaces, space) {
			noError(t, m.writer.Spill(space))
		}
	}
}

func (m *machine) mark(t *rapid.T) {
	mark := m.begin(t).Mark()
	m.marks = append(m.marks, savepoint{mark, m.pending.clone()})
}

func (m *machine) restore(t *rapid.T) {
	if m.begin(t); len(m.marks) > 0 {
		i := rapid.IntRange(0, len(m.marks)-1).Draw(t, "mark")
		m.writer.Restore(m.marks[i].mark)
		m.pending, m.marks = m.marks[i].clone(), m.marks[:i+1]
	}
}

func (m *machine) release(t *rapid.T) {
	if m.begin(t); len(m.marks) > 0 {
		i := rapid.IntRange(0, len(m.marks)-1).Draw(t, "mark")
		m.writer.Release(m.marks[i].mark)
		m.marks = m.marks[:i]
	}
}

func (m *machine) commit(t *rapid.T) {
	noError(t, m.begin(t).Commit(Commit{}))
	if m.writer = nil; !m.pending.equal(m.committed) {
		m.undo = append(m.undo, m.committed)
		m.undo, m.committed = m.undo[max(0, len(m.undo)-UndoDepth):], m.pending
	}
	m.verify(t)
}

func (m *machine) rollback(t *rapid.T) {
	m.begin(t).Rollback()
	m.writer = nil
}

func (m *machine) takeBack(t *rapid.T) {
	m.rollback(t)
	_, err := m.file.Undo(background, Commit{})
	if len(m.undo) == 0 {
		wantError(t, err, ErrNothingToUndo)
		return
	}
	noError(t, err)
	m.committed, m.undo = m.undo[len(m.undo)-1], m.undo[:len(m.undo)-1]
	m.verify(t)
}

func (m *machine) hold(t *rapid.T) {
	s, err := m.file.Snapshot()
	noError(t, err)
	m.held[s] = m.committed.records
}

func (m *machine) reopen(t *rapid.T) {
	m.rollback(t)
	m.verify(t)
	noError(t, m.file.Close())
	if rapid.Bool().Draw(t, "compact") {
		_, err := Compact(background, m.path, CompactOptions{})
		noError(t, err)
	}
	m.open(t)
}

// compare checks what the writer sees, of the keys that it has or once had.
func (m *machine) compare(t *rapid.T) {
	if m.writer == nil {
		return
	}
	keys := slices.Concat(slices.Collect(maps.Keys(m.pending.records)), slices.Collect(maps.Keys(m.committed.records)))
	for _, space := range m.pending.spaces {
		keys = append(keys, Key{Space: space})
	}
	for _, k := range slices.AppendSeq(keys, maps.Keys(m.writer.pending)) {
		wantRecord(t, m.writer.Get, k, m.pending.records)
		wantRecord(t, m.writer.Original, k, m.committed.records)
	}
}

func wantRecord(t *rapid.T, get func(Key) ([]byte, error), k Key, model contents) {
	got, err := get(k)
	if want, exists := model[k]; err != nil || exists != (got != nil) || want != string(got) {
		t.Fatalf("record %v: got %d bytes (present: %v), %v; want %d (%v)", k, len(got), got != nil, err, len(want), exists)
	}
}

func (m *machine) verify(t *rapid.T) {
	wantContents(t, current(t, m.file), m.committed.records)
	for s, want := range m.held {
		got, err := readAll(s)
		noError(t, err)
		wantContents(t, got, want)
	}
}
