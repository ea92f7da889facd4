// Package watch records what each reader of a graph has read, and wakes those whose reads a change
// concerns. A reader is one evaluation of a small part of a query, such as one binding of a loop.
//
// Each thing that can be read has a List of its readers. Waking empties the list, so every recorded
// read wakes at most once, and the cost of waking is paid for by that of recording.
package watch

import (
	"github.com/tgdb/tgdb/txn"
)

// A List holds the readers of one thing. The zero List is empty.
type List uint32

// An Owner is a part of a query whose readers are numbered.
type Owner uint32

// A Reader is a member of an Owner. The zero Reader records nothing.
type Reader struct {
	Owner  Owner
	Member uint32
}

// An entry of the pool is either a Reader or a link of a List: the position of a Reader, and the rest
// of the list. The pool only grows, so a list that begins after a reader already has it.
type entry [2]uint32

const (
	chunkSize  = 1 << 12
	entryBytes = 8
	maxPending = 1 << 10
	// The pool is full at entriesPerElement times the size of the graph, plus spareEntries.
	entriesPerElement = 32
	spareEntries      = 1 << 20
)

// A Watcher follows one graph. It implements view.Recorder.
type Watcher struct {
	graph   *txn.Graph
	feed    *txn.Feed
	foreign map[*txn.Graph]uint64 // the other graphs that were read, with their versions

	lists
	owners []func(member uint32)

	chunks     []*[chunkSize]entry
	size, most uint32 // of the pool
	budget     int64  // in bytes
	full       bool   // a read could not be recorded

	reader   Reader
	position uint32  // of reader in the pool; 0 until it has a record
	pending  []*List // what it has read since then
	room     int     // for pending

	aides  []*Watcher
	isAide bool
}

// New returns a watcher whose records take at most about that many bytes. It must be closed.
func New(g *txn.Graph, bytes int64) *Watcher {
	return &Watcher{
		graph: g, feed: g.Subscribe(), foreign: map[*txn.Graph]uint64{}, lists: lists{hubs: map[hubKey]*List{}},
		owners: make([]func(uint32), 1), size: 1, budget: bytes, room: maxPending,
	}
}

// Close stops following the graph.
func (w *Watcher) Close() { w.feed.Close() }

// Size returns the number of records.
func (w *Watcher) Size() int { return int(w.size) }

// Full reports whether reads have gone unrecorded for want of room.
func (w *Watcher) Full() bool { return w.full }

// CatchUp wakes the readers of all that has changed since the last call, and must precede each
// evaluation. If it cannot tell who they are, it returns false, and the watcher is of no more use.
func (w *Watcher) CatchUp() bool {
	events, ok := w.feed.Drain()
	for g, version := range w.foreign {
		ok = ok && g.Version() == version
	}
	if !ok || w.full {
		return false
	}
	elements := w.fit(w.graph)

	w.most = uint32(min(spareEntries+entriesPerElement*elements, w.budget/entryBytes, 1<<31))
	for _, e := range events {
		w.wakeFor(e)
	}
	return true
}

// Register adds an owner. Wake is called with each of its members whose reads have changed, perhaps
// more than once, and perhaps for a read of an earlier evaluation of that member.
func (w *Watcher) Register(wake func(member uint32)) Owner {
	w.owners = append(w.owners, wake)
	return Owner(len(w.owners) - 1)
}

// Reader returns the present reader.
func (w *Watcher) Reader() Reader { return w.reader }

// Begin ends the present reader, and puts all reads from now on down to r.
func (w *Watcher) Begin(r Reader) {
	if len(w.pending) > 0 {
		w.record()
	}
	w.reader, w.position = r, 0
}

// Note adds the present reader to a list, at the latest when that reader ends.
func (w *Watcher) Note(l *List) {
	if w.pending = append(w.pending, l); len(w.pending) == w.room {
		w.record()
	}
}

// Discard says that the present reader need not be woken.
func (w *Watcher) Discard() { w.pending = w.pending[:0] }

func (w *Watcher) record() {
	w.refuseAsAide()
	pending := w.pending
	w.pending = pending[:0]
	if w.reader.Owner == 0 {
		return
	}
	if w.full = w.full || w.size+uint32(len(pending)) >= w.most; w.full {
		return
	}
	if w.position == 0 {
		w.position = w.push(entry{uint32(w.reader.Owner), w.reader.Member})
	}
	for _, l := range pending {
		if uint32(*l) < w.position {
			*l = List(w.push(entry{w.position, uint32(*l)}))
		}
	}
}

// Wake wakes the readers in a list that have not been woken before, and empties it.
func (w *Watcher) Wake(l *List) {
	if *l != 0 {
		w.wake(l)
	}
}

func (w *Watcher) wake(l *List) {
	next := uint32(*l)
	for *l = 0; next != 0; next = w.at(next)[1] {
		if reader := w.at(w.at(next)[0]); reader[0] != 0 {
			owner := w.owners[reader[0]]
			reader[0] = 0
			owner(reader[1])
		}
	}
}

func (w *Watcher) at(position uint32) *entry {
	return &w.chunks[position/chunkSize][position%chunkSize]
}

func (w *Watcher) push(e entry) uint32 {
	if int(w.size/chunkSize) == len(w.chunks) {
		w.chunks = append(w.chunks, new([chunkSize]entry))
	}
	*w.at(w.size) = e
	w.size++
	return w.size - 1
}
