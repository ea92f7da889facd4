package disk

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// MapExtendsFile tells whether mapping more than a file's length lengthens it.
const MapExtendsFile = true

// openFile goes through os.Root, whose files can be renamed while they are open.
func openFile(path string, flag int, mode fs.FileMode) (*os.File, error) {
	dir, err := os.OpenRoot(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	return dir.OpenFile(filepath.Base(path), flag, mode)
}

// rename goes through os.Root, which can replace a file that is open.
func rename(from, to string) error {
	dir, err := os.OpenRoot(filepath.Dir(to))
	if err != nil {
		return err
	}
	defer dir.Close()
	return dir.Rename(filepath.Base(from), filepath.Base(to))
}

// lockedByte lies far past the end, next to the one that bbolt locks: here a
// second lock on the same byte would fail even for the same handle.
func lockedByte() *windows.Overlapped {
	return &windows.Overlapped{Offset: math.MaxUint32 - 1, OffsetHigh: math.MaxUint32}
}

func tryLock(file *os.File, exclusive bool) (bool, error) {
	flags := uint32(windows.LOCKFILE_FAIL_IMMEDIATELY)
	if exclusive {
		flags |= windows.LOCKFILE_EXCLUSIVE_LOCK
	}
	err := windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, lockedByte())
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return false, nil
	}
	return err == nil, err
}

// Unlock gives up the lock.
func Unlock(file *os.File) error {
	return windows.UnlockFileEx(windows.Handle(file.Fd()), 0, 1, 0, lockedByte())
}

// Duplicate returns a second handle that shares the first one's lock.
func Duplicate(file *os.File) (*os.File, error) {
	var handle windows.Handle
	self := windows.CurrentProcess()
	err := windows.DuplicateHandle(self, windows.Handle(file.Fd()), self, &handle, 0, false, windows.DUPLICATE_SAME_ACCESS)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(handle), file.Name()), nil
}

// syncDirectory does nothing: Windows has no such call.
func syncDirectory(string) error { return nil }

// copyOwner does nothing: a new file inherits the access list of its directory.
func copyOwner(*os.File, fs.FileInfo) {}

// MapSize is how much address space to reserve for a file of some length.
// It is modest because the file is that long while it is open for writing.
func MapSize(length int64) int64 { return length + 128<<20 }
