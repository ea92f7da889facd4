package main

import (
	"os"
	"syscall"
)

// peakMemory returns a process's peak of resident bytes. Linux starts that count at the parent's peak,
// so the benchmark streams its inputs and itself stays small.
func peakMemory(state *os.ProcessState) int64 {
	if usage, ok := state.SysUsage().(*syscall.Rusage); ok {
		return int64(usage.Maxrss) << 10 //nolint:unconvert // 32 bits on some machines
	}
	return 0
}
