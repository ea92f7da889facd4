package txn

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
)

// EventKind says what happened to an Event's element.
type EventKind uint8

// The kinds of event. In the first three, Event.Class is the element's. In the last two the element
// is a vertex, and Event.Class is that of the edge.
const (
	Added      EventKind = iota
	Removed              // a vertex's edges have their own events
	Updated              // an attribute, or an end of an edge
	OutChanged           // an outgoing incidence came, went or has a new far end
	InChanged            // likewise for an incoming one
)

// An Event is one step of a change to a graph.
type Event struct {
	Kind    EventKind
	Class   graph.ClassID
	Element graph.Element
}

// A Feed tells of the changes to a graph, so that what was computed from it can be kept up to date.
type Feed struct {
	journal *journal
	next    int // its first unread event
	lost    bool
}

// journal holds the events that some feed has not read.
type journal struct {
	events []Event
	feeds  []*Feed
}

// maxEvents bounds a journal. A feed that falls so far behind does better to start again.
const maxEvents = 8 << 20

// Subscribe starts a feed of the changes from now on. It must be closed.
func (g *Graph) Subscribe() *Feed {
	f := &Feed{journal: &g.journal, next: len(g.journal.events)}
	g.journal.feeds = append(g.journal.feeds, f)
	return f
}

// Drain returns the events since the last call, which are valid until the next write. If ok is false
// they are not known, as after a change of schema or a rollback, and anything may have changed.
func (f *Feed) Drain() (events []Event, ok bool) {
	if ok = !f.lost; ok {
		events = f.journal.events[f.next:]
	}
	f.next, f.lost = len(f.journal.events), false
	return events, ok
}

// Close ends the feed.
func (f *Feed) Close() {
	j := f.journal
	f.journal, f.next, f.lost = new(journal), 0, true
	if j.feeds = slices.DeleteFunc(j.feeds, func(other *Feed) bool { return other == f }); len(j.feeds) == 0 {
		j.events = nil
	}
}

func (j *journal) add(event Event) {
	if len(j.events) == cap(j.events) {
		j.makeRoom()
	}
	j.events = append(j.events, event)
}

// makeRoom drops the events that every feed has read, and doubles the journal if those were few.
func (j *journal) makeRoom() {
	read := len(j.events)
	for _, f := range j.feeds {
		if f.lost = f.lost || len(j.events)-f.next > maxEvents; !f.lost {
			read = min(read, f.next)
		}
	}
	for _, f := range j.feeds {
		f.next -= read
	}
	unread := j.events[read:]
	if room := max(2*len(unread), 1024); room > cap(j.events) {
		j.events = make([]Event, 0, room)
	}
	j.events = append(j.events[:0], unread...)
}

// note records a change to an element itself.
func (g *Graph) note(kind EventKind, class graph.ClassID, el graph.Element) {
	g.version++
	g.modified = true
	if !g.isNew(el) {
		g.touched[el.Kind()].Set(uint(el.Handle()))
	}
	if len(g.journal.feeds) > 0 {
		g.journal.add(Event{kind, class, el})
	}
}

// noteList records a change to one of a vertex's two lists.
func (g *Graph) noteList(v graph.Vertex, d graph.Direction, edgeClass graph.ClassID) {
	if len(g.journal.feeds) > 0 {
		g.journal.add(Event{OutChanged + EventKind(d), edgeClass, v.Element()})
	}
}

// invalidate records a change that events cannot describe.
func (g *Graph) invalidate() {
	g.version++
	for _, f := range g.journal.feeds {
		f.lost = true
	}
}
