package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
)

// A program is a Firm program from firmtool's generator, always with the seed 1.
type program struct {
	shape    string
	vertices int
}

func (p program) String() string { return p.shape + " " + strconv.Itoa(p.vertices) }

func (b *bench) file(p program, extension string) string {
	return b.path(fmt.Sprintf("%s-%d.%s", p.shape, p.vertices, extension))
}

func (b *bench) firmtool(args ...string) (string, error) {
	return output(append([]string{"python3", filepath.Join(b.shared, "tools", "firmtool")}, args...)...)
}

// generate writes programs as XMI and GXL, unless an earlier run has, and imports them.
func (b *bench) generate(programs ...program) error {
	if _, err := os.Stat(b.shared); err != nil {
		return fmt.Errorf("%w the paper's scripts and firmtool, in %s", errUnavailable, b.shared)
	}
	if err := need("python3", "gzip"); err != nil {
		return err
	}
	for _, p := range programs {
		if _, err := os.Stat(b.file(p, "gxl")); err != nil {
			partial := b.file(p, "partial.gxl")
			if _, err := b.firmtool("generate", p.shape, strconv.Itoa(p.vertices), "1", b.file(p, "xmi"), partial); err != nil {
				return err
			}
			if err := os.Rename(partial, b.file(p, "gxl")); err != nil {
				return err
			}
		}
		if _, err := b.importing(p).run(); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) importing(p program) job {
	store := b.file(p, "tgdb")
	return job{
		command: b.tgdb("import", store, b.file(p, "xmi"), "--schema", filepath.Join(b.shared, "firm", "xmi", "firm.ecore")),
		reset:   func() error { return remove(store) },
	}
}

// A transformation is a script run on a fresh copy of a program's store.
type transformation struct {
	program
	script string
	own    bool // tgdb's script, not the paper's
}

func (b *bench) result(t transformation) string {
	return b.file(t.program, fmt.Sprintf("%s-%t.tgdb", t.script, t.own))
}

func (b *bench) transforming(t transformation) job {
	folder := filepath.Join(b.shared, "firm")
	if t.own {
		folder = filepath.Join(b.root, "examples", "firm")
	}
	return job{
		command: b.tgdb("transform", b.result(t), filepath.Join(folder, "transforms", t.script+".gretl")),
		reset:   func() error { return copyFile(b.file(t.program, "tgdb"), b.result(t)) },
	}
}

// checkResults tests that each transformed program still computes the same, and that the script did
// its work: ours leave nothing to fold, and the paper's give JGraLab's census where that is known.
func (b *bench) checkResults(transformations ...transformation) error {
	for _, t := range transformations {
		exported := b.path("result.gxl")
		if _, err := output(b.tgdb("export", b.result(t), exported)...); err != nil {
			return err
		}
		_, err := b.firmtool("same", b.file(t.program, "gxl"), exported)
		if err == nil && t.own {
			_, err = b.firmtool("leftovers", exported)
		} else if err == nil {
			err = b.checkCensus(t, exported)
		}
		if err != nil {
			return fmt.Errorf("%s on %v gave a wrong graph: %w", t.script, t.program, err)
		}
	}
	return nil
}

func (b *bench) checkCensus(t transformation, exported string) error {
	text, err := b.firmtool("census", exported)
	if err != nil {
		return err
	}
	var census struct{ Vertices map[string]int }
	var got any
	lines, err := os.ReadFile(filepath.Join(b.shared, "firm", "expected.jsonl"))
	if err = errors.Join(err, json.Unmarshal([]byte(text), &got), json.Unmarshal([]byte(text), &census)); err != nil {
		return err
	}
	for line := range bytes.Lines(lines) {
		var want struct {
			Generate []any
			Scripts  []string
			Census   any
		}
		if err := json.Unmarshal(line, &want); err != nil {
			return err
		}
		if reflect.DeepEqual(want.Generate, []any{t.shape, float64(t.vertices), 1.0}) && strings.Join(want.Scripts, " ") == t.script {
			if !reflect.DeepEqual(got, want.Census) {
				return fmt.Errorf("its census is %v, not %v", got, want.Census)
			}
			return nil
		}
	}
	// In these shapes both scripts do away with every Add: by folding it, or by selecting an instruction.
	if left := census.Vertices["Add"]; left > 0 {
		return fmt.Errorf("%d additions are left", left)
	}
	return nil
}
