package tests

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tgdb/tgdb/internal/diskfault"
	"github.com/tgdb/tgdb/internal/testenv"
)

// A write is a command that changes a store, with the states around it.
type write struct {
	name          string
	operands      []string // after the store
	base          string   // the store before it, or "" for none
	before, after string
	duration      time.Duration
}

// eachWrite runs a test for every kind of command that writes a store.
func eachWrite(t *testing.T, test func(*testing.T, write)) {
	ring, script := ringFile(t, 4000), writeScript(t, churnRing)
	base := importStore(t, ring)
	mustRun(t, "index", base, "add", "Node.value")
	mustRun(t, "transform", base, script)
	for title, w := range map[string]write{
		"creation":  {name: "import", operands: []string{ring}},
		"import":    {name: "import", operands: []string{ring, "--replace"}, base: base},
		"transform": {name: "transform", operands: []string{script}, base: base},
		"undo":      {name: "undo", base: base},
		"compact":   {name: "compact", operands: []string{"--forget-history"}, base: base},
	} {
		t.Run(title, func(t *testing.T) {
			store := w.newStore(t)
			w.before = stateOf(t, store)
			start := time.Now()
			mustRun(t, w.args(store)...)
			w.duration = time.Since(start)
			if w.after = stateOf(t, store); w.after == w.before {
				t.Fatal("the command changes nothing")
			}
			test(t, w)
		})
	}
}

func (w write) args(store string) []string { return append([]string{w.name, store}, w.operands...) }

func (w write) newStore(t *testing.T) string {
	if w.base == "" {
		return newStore(t)
	}
	return copyOf(t, w.base)
}

// stateOf checks a store, and returns its graph and the length of its log.
func stateOf(t *testing.T, store string) string {
	t.Helper()
	if _, err := os.Stat(store); errors.Is(err, fs.ErrNotExist) {
		return "no store"
	}
	mustRun(t, "check", store)
	return fmt.Sprint(strings.Count(mustRun(t, "log", store, "--format", "jsonl"), "\n"), export(t, store, "tg"))
}

// wantRecovery demands that a store in the old state takes the write after all,
// and that nothing is left beside it.
func (w write) wantRecovery(t *testing.T, store string) {
	t.Helper()
	mustRun(t, w.args(store)...)
	if stateOf(t, store) != w.after {
		t.Fatal("the second attempt gives another state")
	}
	if files, err := os.ReadDir(filepath.Dir(store)); err != nil || len(files) != 1 {
		t.Fatalf("the store's folder holds %v: %v", files, err)
	}
}

func TestAKilledWriteLeavesTheOldOrTheNewState(t *testing.T) {
	eachWrite(t, func(t *testing.T, w write) {
		random := rand.New(rand.NewPCG(1, 2))
		outcomes := map[string]int{}
		for range testenv.Scaled(1, 8, 150) {
			store := w.newStore(t)
			cmd := invocation{}.command(t, w.args(store)...)
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			time.Sleep(time.Duration(1.2 * random.Float64() * float64(w.duration)))
			_ = cmd.Process.Kill()
			acknowledged := cmd.Wait() == nil
			switch state := stateOf(t, store); {
			case state == w.after:
				outcomes[fmt.Sprint("new, acknowledged: ", acknowledged)]++
			case acknowledged:
				t.Fatal("a commit that was acknowledged is lost")
			case state != w.before:
				t.Fatal("the store is in neither state")
			default:
				outcomes["old"]++
				w.wantRecovery(t, store)
			}
		}
		t.Log(outcomes)
	})
}

func TestAFailedWriteLeavesTheOldState(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("package storage has the short form of this test")
	}
	eachWrite(t, func(t *testing.T, w write) {
		for n := 1; ; n += testenv.Scaled(0, 1+n/3, 1) {
			store, fault := w.newStore(t), diskfault.Nth{N: n, Err: syscall.ENOSPC}
			var r result
			diskfault.Run(t, fault.Hook, func() { r = run(t, w.args(store)...) })
			switch state := stateOf(t, store); {
			case r.Code == 0 && state != w.after:
				t.Fatalf("operation %d (%s) failed, and the commit was acknowledged but not made", n, fault.Failed)
			case fault.Failed == "":
				r.expect(t, 0)
				return
			case r.Code == 0: // the operation was only a convenience
			case w.name == "compact" && fault.Failed == diskfault.SyncDirectory:
				r.expect(t, 1, "no space left") // the copy is in place, but may not survive a power cut
			default:
				if r.expect(t, 1, "test.tgdb", "no space left"); state != w.before {
					t.Fatalf("operation %d (%s) failed, and the store has changed", n, fault.Failed)
				}
				w.wantRecovery(t, store)
			}
		}
	})
}

func TestAFileSizeLimitLeavesTheOldState(t *testing.T) {
	store, large := importStore(t, ringFile(t, 100)), ringFile(t, 50_000)
	unchanged := staysUnchanged(t, store)
	limited := invocation{Ulimit: "-f 400"} // blocks of 512 bytes
	limited.run(t, "import", store, large, "--replace").expect(t, 1, "test.tgdb", "file too large", "nothing was changed")
	unchanged()
	limited.run(t, "transform", store, writeScript(t, churnRing)).expect(t, 0)

	old := writeFile(t, "old.gxl", "the last export")
	limited.run(t, "export", importStore(t, large), old).expect(t, 1, "old.gxl", "file too large")
	if got := contentOf(t, old); got != "the last export" {
		t.Errorf("a failed export left %.40q", got)
	}
}
