package exec

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/watch"
)

const (
	// From minWindow due members on, a round evaluates up to maxWindow of them ahead, on all cores.
	minWindow = 1 << 10
	maxWindow = 1 << 13
	stride    = 64 // members that a worker takes at a time
)

// An outcome is what a worker has found for a member. Workers change nothing that rounds remember. One
// that would have to, or that fails, leaves its members to the query's own goroutine.
type outcome struct {
	known bool
	part  graph.Value // undefined unless the member is a hit
	reads []*watch.List
}

// foresee returns an outcome for each of the members, or none if a loop around this one still needs
// the outcomes and the aides' logs.
func (r *round) foresee(members []uint32) []outcome {
	m := r.machine
	cores := min(runtime.GOMAXPROCS(0), maxWorkers)
	if cores == 1 || m.memory.foreseer != nil && m.memory.foreseer != r.keptLoop {
		return nil
	}
	m.memory.foreseer = r.keptLoop
	if len(m.memory.outcomes) < len(members) {
		m.memory.outcomes = make([]outcome, min(2*len(members), maxWindow))
	}
	outcomes := m.memory.outcomes[:len(members)]
	clear(outcomes)
	workers := make([]*machine, cores)
	for i := range workers {
		w := m.fork(m.Ctx, cores)
		w.memory, w.reads = m.memory, m.reads.Aide(i)
		w.View.Reads, workers[i] = w.reads, w
	}
	var taken atomic.Int64
	var others sync.WaitGroup
	for _, w := range workers[1:] {
		others.Go(func() { r.work(w, &taken, members, outcomes) })
	}
	r.work(workers[0], &taken, members, outcomes)
	others.Wait()
	for _, w := range workers {
		m.work += w.work
		m.allocated += w.allocated
	}
	return outcomes
}

func (r *round) work(w *machine, taken *atomic.Int64, members []uint32, outcomes []outcome) {
	defer func() { _ = recover() }() // the query's own goroutine will meet it again
	w.openPartial(&r.whole.collecting)
	for end := 0; end < len(members); {
		end = int(taken.Add(stride))
		for i := end - stride; i < min(end, len(members)); i++ {
			var part graph.Value
			before := len(w.reads.Log())
			if v, exists := r.member(w, members[i]); exists {
				part = r.partFor(w, v)
			}
			outcomes[i] = outcome{true, part, w.reads.Log()[before:]}
		}
	}
}

func (r *round) endForesight() {
	if memory := r.machine.memory; memory.foreseer == r.keptLoop {
		memory.foreseer = nil
		clear(memory.outcomes)
	}
}
