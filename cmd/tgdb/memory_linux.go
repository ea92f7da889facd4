package main

import (
	"bytes"
	"math"
	"os"
	"runtime"
	"strconv"
	"syscall"
)

// memoryCap returns the lowest of a container's limit and what "ulimit -v" and
// "ulimit -d" leave, or 0 if none is set.
func memoryCap() int64 {
	const least = 64 << 20
	available := firstNumber("/sys/fs/cgroup/memory.max")
	for _, resource := range []int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) != nil || limit.Cur >= math.MaxInt64 {
			continue
		}
		left := int64(limit.Cur) - least
		if resource == syscall.RLIMIT_AS { // the runtime has reserved much that it does not use
			left = int64(limit.Cur) - firstNumber("/proc/self/statm")*int64(os.Getpagesize())
		}
		if left = max(left, least); available == 0 || left < available {
			available = left
		}
	}
	return available
}

// firstNumber returns the number that a file starts with, or 0.
func firstNumber(path string) int64 {
	content, _ := os.ReadFile(path)
	word, _, _ := bytes.Cut(bytes.TrimSpace(content), []byte(" "))
	n, _ := strconv.ParseInt(string(word), 10, 64)
	return n
}

// preferHugePages has the kernel back the heap's next stretch with huge pages,
// which spares most page faults. The runtime has no such setting, so we advise
// the kernel on a block that is never touched, and give it back for reuse.
func preferHugePages() {
	const size = 512 << 20
	var machine syscall.Sysinfo_t
	if syscall.Sysinfo(&machine) != nil || uint64(machine.Totalram)*uint64(machine.Unit) < 8*size { //nolint:unconvert // on 32 bits
		return
	}
	if available := availableMemory(); available > 0 && available < 8*size {
		return
	}
	if syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) == nil {
		runtime.GC()
	}
}
