package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/tgdb/tgdb/greql"
)

// The collector's default, to run whenever the heap has doubled, spends much
// of a short command on small heaps and lets large ones grow too far. So the
// heap may grow by a fixed headroom, or by a share of a large live heap.
const (
	headroom     = 96 << 20
	leastPercent = 60
	// The runtime starts its first cycle at 4 MiB, scaled by the percentage.
	firstPercent = 100 * headroom / (4 << 20)

	shortCommand = 15 * time.Millisecond // one that ends sooner would not repay huge pages
)

// tuneCollector sets the collector's pace, unless the environment does.
func tuneCollector() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	if available := availableMemory(); available > 0 {
		debug.SetMemoryLimit(available / 4 * 3)
	}
	debug.SetGCPercent(firstPercent)
	afterNextCycle(pace)
	time.AfterFunc(shortCommand, preferHugePages)
}

func pace() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := 100 * headroom / max(live[0].Value.Uint64(), 1)
	debug.SetGCPercent(int(min(max(percent, leastPercent), firstPercent)))
	afterNextCycle(pace)
}

func afterNextCycle(f func()) {
	// An object with a pointer is never batched with others that live on.
	runtime.AddCleanup(new(*byte), func(f func()) { f() }, f)
}

// availableMemory is how much more this process may take at its start, or 0
// if nothing is known to limit it.
var availableMemory = sync.OnceValue(memoryCap)

// affordableQueryMemory lowers the default limit of a query under a cap on
// the process, so that the query is refused before the process is killed.
func affordableQueryMemory() int64 {
	if available := availableMemory(); available > 0 {
		return min(available/3, greql.DefaultMemoryLimit)
	}
	return greql.DefaultMemoryLimit
}
