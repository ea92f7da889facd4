package storage

import "slices"

// A Mark is a savepoint of a Writer.
type Mark struct {
	steps     int // the length of the journal
	epoch     int // the one that it began
	enclosing int // that of the mark before it, or 0
}

// A step is an entry of the journal: something for Restore to take back.
type step struct {
	kind     stepKind
	key      Key
	previous pendingRecord
}

type stepKind uint8

const (
	shadowedRecord stepKind = iota // the file had the say on the key
	replacedRecord                 // step.previous had
	createdSpace
	droppedSpace
)

// Mark returns a savepoint. Savepoints nest.
func (w *Writer) Mark() Mark {
	w.epoch++
	m := Mark{steps: len(w.journal), epoch: w.epoch, enclosing: w.marked}
	w.marked = m.epoch
	return m
}

// Release makes m and later marks void, and keeps what was done since. It frees
// the old records that only they needed.
func (w *Writer) Release(m Mark) {
	if w.ended {
		return
	}
	w.marked = m.enclosing
	kept := slices.DeleteFunc(w.journal[m.steps:], func(s step) bool {
		return w.marked == 0 || s.kind == replacedRecord && s.previous.epoch >= w.marked
	})
	w.journal = w.journal[:m.steps+len(kept)]
}

// Restore takes back all that was done since m. It can be called again with m
// or an earlier mark; later marks are void.
func (w *Writer) Restore(m Mark) {
	w.marked = m.epoch
	for len(w.journal) > m.steps {
		last := len(w.journal) - 1
		w.takeBack(w.journal[last])
		w.journal[last] = step{}
		w.journal = w.journal[:last]
	}
}

func (w *Writer) takeBack(s step) {
	switch s.kind {
	case shadowedRecord:
		delete(w.pending, s.key)
	case replacedRecord:
		w.pending[s.key] = s.previous
	case droppedSpace:
		delete(w.dropped, s.key.Space)
	case createdSpace:
		delete(w.created, s.key.Space)
		for k := range w.pending {
			if k.Space == s.key.Space {
				delete(w.pending, k)
			}
		}
	}
}

func (w *Writer) note(s step) {
	if w.marked > 0 {
		w.journal = append(w.journal, s)
	}
}

// notePrevious journals a record that is about to change, unless every
// savepoint is older than its last change or than its space.
func (w *Writer) notePrevious(k Key) {
	if epoch, created := w.created[k.Space]; created && epoch >= w.marked {
		return
	}
	if previous, pending := w.pending[k]; !pending {
		w.note(step{kind: shadowedRecord, key: k})
	} else if previous.epoch < w.marked {
		w.note(step{kind: replacedRecord, key: k, previous: previous})
	}
}

// detachJournal copies into the journal what it expects to find in the file
// for a space, before Spill overwrites it.
func (w *Writer) detachJournal(space uint32) error {
	for i, s := range w.journal {
		if s.kind == shadowedRecord && s.key.Space == space {
			value, err := w.state.get(s.key)
			if err != nil {
				return err
			}
			w.journal[i] = step{kind: replacedRecord, key: s.key, previous: pendingRecord{value: value}}
		}
	}
	return nil
}
