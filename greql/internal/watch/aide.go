package watch

import "errors"

// maxLog bounds the reads that an aide holds.
const maxLog = 1 << 20

// errBeyondAide is the panic of an aide for a read that only its watcher can take.
var errBeyondAide = errors.New("an aide cannot take this read")

// Aide returns the i-th aide with an empty log. An aide takes the reads of another goroutine while its
// watcher rests, and only logs them. It panics at a read that would change the watcher.
func (w *Watcher) Aide(i int) *Watcher {
	for i >= len(w.aides) {
		w.aides = append(w.aides, &Watcher{graph: w.graph, isAide: true, room: maxLog})
	}
	aide := w.aides[i]
	aide.lists, aide.pending = w.lists, aide.pending[:0]
	return aide
}

// Log returns an aide's reads, for its watcher to Note. They are valid until it is asked for again.
func (w *Watcher) Log() []*List { return w.pending }

func (w *Watcher) refuseAsAide() {
	if w.isAide {
		panic(errBeyondAide)
	}
}
