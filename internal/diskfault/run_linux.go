//go:build amd64 || arm64

package diskfault

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"syscall"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

var watched = map[int32]Op{
	unix.SYS_PWRITE64:  Write,
	unix.SYS_FSYNC:     Sync,
	unix.SYS_FDATASYNC: Sync,
	unix.SYS_FTRUNCATE: Resize,
	unix.SYS_RENAMEAT:  Rename,
	unix.SYS_RENAMEAT2: Rename,
	unix.SYS_LINKAT:    Rename,
	unix.SYS_UNLINKAT:  Remove,
}

// Run calls work on a goroutine of its own, and shows hook the operations of
// that goroutine and of the processes that it starts, which it must wait for.
// The hook runs on the caller's goroutine.
func Run(t testing.TB, hook Hook, work func()) {
	t.Helper()
	finished, finishing, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer finished.Close()
	var listener int
	started, done := make(chan error), make(chan struct{})
	go func() {
		defer close(done)
		defer finishing.Close() // wakes the poll
		runtime.LockOSThread()  // for good, so the filter ends with the goroutine
		var err error
		listener, err = filterThisThread()
		if started <- err; err == nil {
			work()
		}
	}()
	if err := <-started; err != nil {
		t.Skipf("this kernel does not let a test hold its system calls: %v", err)
	}
	defer func() { _ = unix.Close(listener) }()
	for {
		events := []unix.PollFd{{Fd: int32(listener), Events: unix.POLLIN}, {Fd: int32(finished.Fd()), Events: unix.POLLIN}}
		if _, err := unix.Poll(events, -1); err != nil && !errors.Is(err, unix.EINTR) {
			t.Fatal(err)
		}
		if events[1].Revents != 0 {
			<-done
			return
		}
		if events[0].Revents&unix.POLLIN != 0 {
			answer(listener, hook)
		}
	}
}

func filterThisThread() (listener int, err error) {
	program := []unix.SockFilter{{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS}} // the call's number
	for number := range watched {
		program = append(program,
			unix.SockFilter{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: uint32(number), Jf: 1},
			unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_USER_NOTIF})
	}
	program = append(program, unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW})
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return 0, err
	}
	// Without the second flag, a signal would have one call reported twice.
	const flags = unix.SECCOMP_FILTER_FLAG_NEW_LISTENER | unix.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV
	filter := unix.SockFprog{Len: uint16(len(program)), Filter: &program[0]}
	fd, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flags, uintptr(unsafe.Pointer(&filter)))
	if errno != 0 {
		return 0, errno
	}
	return int(fd), nil
}

// A notice is the kernel's struct seccomp_notif.
type notice struct {
	id     uint64
	thread uint32
	_      uint32
	number int32
	_      [12]byte
	args   [6]uint64
}

// A reply is the kernel's struct seccomp_notif_resp.
type reply struct {
	id    uint64
	_     int64
	errno int32
	flags uint32
}

// answer decides one held call. Either ioctl fails if its caller has gone.
func answer(listener int, hook Hook) {
	var n notice
	if ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_RECV, unsafe.Pointer(&n)) != 0 {
		return
	}
	op := watched[n.number]
	if op == Sync {
		if info, err := os.Stat(fmt.Sprintf("/proc/%d/fd/%d", n.thread, n.args[0])); err == nil && info.IsDir() {
			op = SyncDirectory
		}
	}
	r := reply{id: n.id, flags: unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE}
	if errno, failed := errors.AsType[syscall.Errno](hook(op)); failed {
		r.errno, r.flags = -int32(errno), 0
	}
	for ioctl(listener, unix.SECCOMP_IOCTL_NOTIF_SEND, unsafe.Pointer(&r)) == unix.EINTR {
		runtime.Gosched()
	}
}

func ioctl(fd int, request uintptr, argument unsafe.Pointer) syscall.Errno {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(argument))
	return errno
}
