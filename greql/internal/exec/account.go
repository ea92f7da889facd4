package exec

import (
	"errors"
	"fmt"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

const (
	valueBytes = 24
	entryBytes = 2 * valueBytes // of a collection that grows, with its spare room and its hash slot
	// worthWeighing is the charge from which it pays to find out how much of it a result keeps.
	worthWeighing = 4096
)

// An account estimates the memory that an evaluation keeps alive. What a binding allocates counts
// until that binding ends, except for the part that a result or a definition keeps.
type account struct {
	limit     int64
	temporary int64 // allocated by the bindings that are under way
	held      int64 // by collectors and definitions
	allocated int64 // ever
}

// A limitError is a refusal that errors.Is takes for syntax.ErrLimit.
type limitError string

func (e limitError) Error() string { return string(e) }
func (e limitError) Unwrap() error { return syntax.ErrLimit }

// Charge implements paths.Meter.
func (a *account) Charge(bytes int) error {
	if int64(bytes) > a.limit-a.temporary-a.held {
		return a.refusal()
	}
	a.temporary += int64(bytes)
	a.allocated += int64(bytes)
	return nil
}

func (a *account) refusal() error {
	amount := fmt.Sprintf("%d bytes", a.limit)
	if a.limit >= 1<<20 {
		amount = fmt.Sprintf("%d MiB", a.limit>>20)
	}
	return limitError("the query needs more than its memory limit of " + amount)
}

// chargeValues accounts for a collection of count values that n builds.
func (a *account) chargeValues(n *tree.Node, count int) { check(n, a.Charge(count*valueBytes)) }

// release forgets what was allocated since temporary stood at mark, and returns how much of that v keeps.
func (a *account) release(mark int64, v graph.Value) int64 {
	kept := weigh(v, a.temporary-mark)
	a.temporary = mark
	return kept
}

// weigh returns the bytes that v points to, or most if that is less. It takes time in proportion to
// its result.
func weigh(v graph.Value, most int64) int64 {
	switch kind := v.Kind(); {
	case kind == graph.KindString:
		return min(int64(len(v.Text())), most)
	case kind == graph.KindObject:
		return most
	case kind < graph.KindList:
		return 0
	}
	items := v.Items()
	bytes := int64(len(items)) * valueBytes
	for i := 0; i < len(items) && bytes < most; i++ {
		if kind := items[i].Kind(); kind == graph.KindString || kind >= graph.KindObject {
			bytes += weigh(items[i], most-bytes)
		}
	}
	return min(bytes, most)
}

func (f *failure) isLimit() bool { return errors.Is(f.err, syntax.ErrLimit) }
