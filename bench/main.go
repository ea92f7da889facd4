// Command bench measures tgdb against its speed and memory targets. It makes its own inputs, checks
// each answer, and prints ratios to baselines that it times in the same run. docs/performance.md
// describes the method.
//
//	go run ./bench [--only firm,large,queries] [--kuzu DIR] [--dir DIR] [--runs N]
package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// A bench is one run of the benchmark.
type bench struct {
	root   string // of the module
	shared string // the folder with the paper's scripts and firmtool
	dir    string // for inputs and stores
	kuzu   string // a folder whose node_modules has kuzu, or ""
	runs   int
	missed int
}

func main() {
	b := &bench{}
	only := pflag.StringSlice("only", []string{"firm", "large", "queries"}, "the parts to run")
	pflag.StringVar(&b.dir, "dir", "", "keep the inputs in this `folder`, and use them again")
	pflag.StringVar(&b.kuzu, "kuzu", "", "also time Kùzu, from a `folder` in which \"npm install kuzu@0.11.3\" was run")
	pflag.IntVar(&b.runs, "runs", 5, "take the median of this many runs")
	pflag.Parse()
	if err := b.run(*only); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run(only []string) (err error) {
	if b.runs < 1 {
		return errors.New("--runs must be at least 1")
	}
	if b.dir == "" {
		if b.dir, err = os.MkdirTemp("", "tgdb-bench-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	}
	if err := b.prepare(); err != nil {
		return err
	}
	parts := map[string]func() error{"firm": b.measureFirm, "large": b.measureLarge, "queries": b.measureQueries}
	if i := slices.IndexFunc(only, func(name string) bool { return parts[name] == nil }); i >= 0 {
		return fmt.Errorf("there is no part %q: choose from firm, large and queries", only[i])
	}
	for _, name := range only {
		if err := parts[name](); errors.Is(err, errUnavailable) {
			fmt.Printf("\nSkipped %s: %v\n", name, err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	fmt.Printf("\nEvery answer was right. Targets missed: %d\n", b.missed)
	return nil
}

var errUnavailable = errors.New("it needs")

// prepare builds the programs that are timed.
func (b *bench) prepare() (err error) {
	goMod, err := output("go", "env", "GOMOD")
	if err != nil {
		return err
	}
	b.root = filepath.Dir(strings.TrimSpace(goMod))
	b.shared = filepath.Join(b.root, "..", "shared")
	if b.dir, err = filepath.Abs(b.dir); err != nil {
		return err
	}
	if err := os.MkdirAll(b.dir, 0o777); err != nil {
		return err
	}
	_, err = output("go", "build", "-C", b.root, "-o", b.dir, "./cmd/tgdb", "./bench/bareput")
	return err
}

func (b *bench) path(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) tgdb(args ...string) []string { return append([]string{b.path("tgdb")}, args...) }

func need(programs ...string) error {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("%w %s", errUnavailable, program)
		}
	}
	return nil
}
