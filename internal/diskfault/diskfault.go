// Package diskfault lets a test watch, and fail, each system call by which a
// function or a program changes a file.
//
// It has the kernel hold the calls (a seccomp filter on one thread of the test),
// so it sees bbolt's as well as ours, and the code under test has no hooks. It
// works on Linux 5.19 and later; elsewhere the test is skipped.
package diskfault

// An Op is a kind of system call.
type Op string

// The operations that are watched. Writing at a file's own position is not
// among them: the store never does it, and the Go runtime must not be held.
const (
	Write         Op = "write"
	Sync          Op = "sync"
	SyncDirectory Op = "sync directory"
	Resize        Op = "resize"
	Rename        Op = "rename" // or a hard link
	Remove        Op = "remove"
)

// A Hook is called before each operation, one call at a time. If it returns a
// syscall.Errno, the operation is not carried out, and fails with that.
type Hook func(Op) error

// An Nth fails one operation, counted from 1.
type Nth struct {
	N   int
	Err error
	// Lasting fails all later operations too, like a disk that has died.
	Lasting bool
	// Failed is the Nth operation, or empty if there were fewer.
	Failed Op

	seen int
}

// Hook is a [Hook].
func (n *Nth) Hook(op Op) error {
	if n.seen++; n.seen == n.N {
		n.Failed = op
	}
	if n.seen == n.N || n.Lasting && n.seen > n.N {
		return n.Err
	}
	return nil
}
