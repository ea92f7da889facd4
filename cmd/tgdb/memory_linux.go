package main

import (
	"bytes"
	"math"
	"os"
	"strconv"
	"syscall"
)

// memoryCap returns the lower of what "ulimit -v" leaves and a container's
// limit, or 0 if neither is set.
func memoryCap() int64 {
	available := firstNumber("/sys/fs/cgroup/memory.max")
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return available
	}
	const least = 64 << 20
	reserved := firstNumber("/proc/self/statm") * int64(os.Getpagesize())
	left := max(int64(limit.Cur)-reserved, least)
	if available > 0 {
		return min(available, left)
	}
	return left
}

// firstNumber returns the number that a file starts with, or 0.
func firstNumber(path string) int64 {
	content, _ := os.ReadFile(path)
	word, _, _ := bytes.Cut(bytes.TrimSpace(content), []byte(" "))
	n, _ := strconv.ParseInt(string(word), 10, 64)
	return n
}
