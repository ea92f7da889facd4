// Package storage keeps byte records in one bbolt file, with what bbolt alone
// lacks: checksums, a format version, savepoints, a log and undo.
//
// A record has a [Key]. Records are grouped in spaces, which are made and
// dropped as a whole. Readers take a [Snapshot]; the one [Writer] gathers
// changes in memory and commits them at once. Whatever is read has been checked
// against a tree of checksums, so that it is neither altered, stale nor
// wrongly absent. docs/format.md describes the file, docs/durability.md the
// promises.
package storage

import (
	"cmp"
	"fmt"
	"time"
)

const (
	// FormatVersion is the version of the files that this package writes, and
	// the newest that it reads.
	FormatVersion = 1
	// UndoDepth is the number of commits that can be taken back in a row.
	UndoDepth = 10
	// LogLength is the number of commits that the log keeps.
	LogLength = 1000

	maxRecordSize      = 256 << 20 // a leaf holds up to four, and bbolt's limit on it is 2 GiB
	maxCommandSize     = 1000
	defaultLockTimeout = 2 * time.Second
)

// A Key names a record. Space 0 always exists; others come from
// [Writer.NewSpace]. Numbers that lie close together are cheapest.
type Key struct {
	Space  uint32
	Table  uint8
	Number uint32
}

// String returns the key as space/table/number.
func (k Key) String() string { return fmt.Sprintf("%d/%d/%d", k.Space, k.Table, k.Number) }

func (k Key) compare(other Key) int {
	return cmp.Or(cmp.Compare(k.Space, other.Space), cmp.Compare(k.Table, other.Table), cmp.Compare(k.Number, other.Number))
}

// A Commit is an entry of the log. The store fills Number, Undoes and
// Undoable; the rest is the committer's.
type Commit struct {
	Number                    uint64    // counts from 1
	Time                      time.Time // the time of the call, if left zero
	Command                   string    // cut to 1000 bytes
	Created, Changed, Deleted int64
	Undoes                    uint64 // the commit that this one took back, or 0
	Undoable                  bool   // whether Undo can still reach it
}

// lockDeadline turns a LockTimeout into the time to give up at.
func lockDeadline(timeout time.Duration) time.Time {
	return time.Now().Add(cmp.Or(timeout, defaultLockTimeout))
}
