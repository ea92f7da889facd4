// Tgdb stores, queries and transforms graphs. Run "tgdb help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"runtime/pprof"

	"github.com/tgdb/tgdb/internal/render"
)

func main() {
	tuneCollector()
	stopProfile := startProfile(os.Getenv("TGDB_CPU_PROFILE"))
	code := run(context.Background(), streams{os.Stdin, os.Stdout, os.Stderr}, os.Args[1:])
	stopProfile()
	os.Exit(code)
}

// streams are the standard files of a command.
type streams struct {
	stdin          io.Reader
	stdout, stderr io.Writer
}

// run carries out one command line and returns its exit code.
func run(ctx context.Context, s streams, args []string) (code int) {
	defer func() {
		if fault := recover(); fault != nil {
			fmt.Fprintf(s.stderr, "internal error: %s\nThis is a fault in tgdb. With TGDB_DEBUG=1 it prints details for a report.\n",
				render.Safe(fmt.Sprint(fault)))
			if os.Getenv("TGDB_DEBUG") == "1" {
				fmt.Fprintf(s.stderr, "%s", debug.Stack())
			}
			code = render.ExitFailed
		}
	}()
	err := dispatch(ctx, s, args)
	if _, printed := errors.AsType[exitStatus](err); err != nil && !printed {
		render.Error(s.stderr, err, render.For(s.stderr))
	}
	return render.ExitCode(err)
}

// exitStatus ends a command that has already said what went wrong.
type exitStatus int //nolint:errname // it carries a code, not a fault

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }
func (s exitStatus) ExitCode() int { return int(s) }

// startProfile writes a CPU profile to path, unless that is empty.
func startProfile(path string) (stop func()) {
	if path == "" {
		return func() {}
	}
	warn := func(err error) {
		if err != nil {
			render.Warning(os.Stderr, "TGDB_CPU_PROFILE: "+err.Error(), render.For(os.Stderr))
		}
	}
	file, err := os.Create(path)
	if err != nil {
		warn(err)
		return func() {}
	}
	warn(pprof.StartCPUProfile(file))
	return func() {
		pprof.StopCPUProfile()
		warn(file.Close())
	}
}
