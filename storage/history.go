package storage

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/tgdb/tgdb/storage/internal/pages"
)

// The tables of the history space.
const (
	logTable   = 0 // an entry for each commit, by its number
	chunkTable = 1 // the change sets that take commits back, in pieces

	// chunkSize makes two chunks, which is what bbolt puts in a leaf, fill
	// four pages exactly, with the leaf's header, elements and keys.
	chunkSize = (4*pages.Size-16)/2 - 16 - recordKeySize
)

func logKey(commit uint64) Key { return Key{historySpace, logTable, uint32(commit)} }

func (u undoEntry) chunkKey(i uint32) Key { return Key{historySpace, chunkTable, u.firstChunk + i} }

// stamped prepares the caller's part of a log entry.
func (c Commit) stamped() Commit {
	if c.Time.IsZero() {
		c.Time = time.Now()
	}
	if len(c.Command) > maxCommandSize {
		c.Command = strings.ToValidUTF8(c.Command[:maxCommandSize-len("...")], "") + "..."
	}
	c.Undoes = 0
	return c
}

func (c Commit) encode() []byte {
	data := appendNumbers(nil, c.Number, uint64(c.Time.Unix()), uint64(c.Time.Nanosecond()),
		uint64(c.Created), uint64(c.Changed), uint64(c.Deleted), c.Undoes, uint64(len(c.Command)))
	return append(data, c.Command...)
}

func decodeCommit(data []byte) (Commit, error) {
	d := decoder{rest: data}
	c := Commit{
		Number:  d.uint64(),
		Time:    time.Unix(int64(d.uint64()), int64(d.upTo(uint64(time.Second-1)))),
		Created: int64(d.uint64()),
		Changed: int64(d.uint64()),
		Deleted: int64(d.uint64()),
		Undoes:  d.uint64(),
		Command: string(d.bytes(d.uint64())),
	}
	return c, d.finish("an entry of the log")
}

// logEntry reads the entry of a commit that the log still holds.
func (s *state) logEntry(number uint64) (Commit, error) {
	data, err := s.get(logKey(number))
	if err != nil {
		return Commit{}, err
	}
	c, err := decodeCommit(data)
	c.Undoable = slices.ContainsFunc(s.undo, func(u undoEntry) bool { return u.commit == number })
	return c, err
}

func (s *state) log() ([]Commit, error) {
	var log []Commit
	for i := range s.logged {
		c, err := s.logEntry(s.commits - s.logged + 1 + i)
		if err != nil {
			return nil, err
		}
		log = append(log, c)
	}
	return log, nil
}

// inverse reads the change set of an undo entry.
func (s *state) inverse(ctx context.Context, u undoEntry) (changeSet, error) {
	var data []byte
	for i := range u.chunks {
		if err := ctx.Err(); err != nil {
			return changeSet{}, err
		}
		chunk, err := s.get(u.chunkKey(i))
		if err != nil {
			return changeSet{}, err
		} else if chunk == nil {
			return changeSet{}, pages.Damaged("part of the history of commit %d is missing", u.commit)
		}
		data = append(data, chunk...)
	}
	c, err := decodeChangeSet(data)
	for _, id := range c.added {
		if _, exists := s.spaces[id]; err == nil && !exists {
			err = pages.Damaged("space %d, which commit %d dropped, is missing", id, u.commit)
		}
	}
	return c, err
}

// remember makes the commit that the batch will be the next one to undo.
func (b *batch) remember(inverse changeSet) {
	u := undoEntry{commit: b.root.commits + 1, firstChunk: b.root.nextChunk, held: inverse.added}
	for chunk := range slices.Chunk(inverse.encode(), chunkSize) {
		b.history = append(b.history, record{key: u.chunkKey(u.chunks), value: chunk})
		u.chunks++
	}
	b.root.nextChunk += u.chunks
	if b.root.undo = append(b.root.undo, u); len(b.root.undo) > UndoDepth {
		b.forget(0)
	}
}

// forget removes an undo entry.
func (b *batch) forget(position int) {
	u := b.root.undo[position]
	for i := range u.chunks {
		b.history = append(b.history, record{key: u.chunkKey(i)})
	}
	b.root.undo = slices.Delete(b.root.undo, position, position+1)
}

// finish makes the batch a commit: it logs it, and reclaims what has expired.
func (b *batch) finish(c Commit) error {
	b.root.commits++
	c.Number = b.root.commits
	b.history = append(b.history, record{key: logKey(c.Number), value: c.encode()})
	for b.root.logged++; b.root.logged > LogLength; b.root.logged-- {
		expired := c.Number - b.root.logged + 1
		b.history = append(b.history, record{key: logKey(expired)})
		if len(b.root.undo) > 0 && b.root.undo[0].commit == expired {
			b.forget(0)
		}
	}
	b.reclaim(nil)
	sortRecords(b.history)
	return b.write(b.history)
}

// Undo takes back the latest commit that is neither an undo nor undone, and
// returns its entry of the log. The undo is a commit of its own, logged as c;
// if c has no counts, it gets those of the undone commit, reversed.
func (f *File) Undo(ctx context.Context, c Commit) (undone Commit, err error) {
	w, err := f.Begin(ctx)
	if err != nil {
		return Commit{}, err
	}
	defer w.Rollback()
	latest := len(w.state.undo) - 1
	if latest < 0 {
		return Commit{}, ErrNothingToUndo
	}
	if undone, err = w.state.logEntry(w.state.undo[latest].commit); err != nil {
		return Commit{}, err
	}
	inverse, err := w.state.inverse(ctx, w.state.undo[latest])
	if err != nil {
		return Commit{}, err
	}
	c = c.stamped()
	c.Undoes, undone.Undoable = undone.Number, false
	if c.Created == 0 && c.Changed == 0 && c.Deleted == 0 {
		c.Created, c.Changed, c.Deleted = undone.Deleted, undone.Changed, undone.Created
	}
	b := newBatch(w.state)
	b.forget(latest)
	if err := b.apply(inverse); err != nil {
		return Commit{}, err
	}
	if err := b.finish(c); err != nil {
		return Commit{}, err
	}
	if err := f.write(ctx, b); err != nil {
		return Commit{}, err
	}
	return undone, nil
}
