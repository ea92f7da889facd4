package tests

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/storage"
)

func logOf(t *testing.T, store string) (log []tgdb.Commit) {
	t.Helper()
	if err := json.Unmarshal([]byte(mustRun(t, "log", store, "--format", "json")), &log); err != nil {
		t.Fatal(err)
	}
	return log
}

func TestUndoTakesBackEachCommitExactly(t *testing.T) {
	store, script := importStore(t, ringFile(t, 30)), writeScript(t, churnRing)
	var exports []string
	for range storage.UndoDepth + 1 {
		exports = append(exports, export(t, store, "gxl"))
		mustRun(t, "transform", store, script)
	}
	for i, want := range slices.Backward(exports[1:]) {
		if mustRun(t, "undo", store); export(t, store, "gxl") != want {
			t.Fatalf("the graph differs from that before commit %d", i+3)
		}
	}
	run(t, "undo", store).expect(t, 1, "nothing to undo")
	log := logOf(t, store)
	if last := log[len(log)-1]; len(log) != 2*storage.UndoDepth+2 || last.Command != "undo" || last.Undoes != 3 || last.Changed != log[2].Changed {
		t.Errorf("the log is %+v", log)
	}
}

func TestUndoTakesBackAMiscompilationThatTheVerifierPassed(t *testing.T) {
	store := importStore(t, testenv.Shared(t, "firm", "xmi", "1000.xmi"))
	before := export(t, store, "gxl")
	mustRun(t, "transform", store, testenv.Shared(t, "firm", "transforms", "constant-folding.gretl"))
	if export(t, store, "gxl") == before {
		t.Fatal("nothing was folded")
	}
	if mustRun(t, "undo", store); export(t, store, "gxl") != before {
		t.Error("the export differs")
	}
}

func TestABackupAndACompactedStoreHoldEverything(t *testing.T) {
	store, backup := importStore(t, ringFile(t, 5000)), newStore(t)
	original := export(t, store, "tg")
	mustRun(t, "import", store, ringFile(t, 20_000), "--graph", "large")
	mustRun(t, "graphs", store, "drop", "large")
	mustRun(t, "transform", store, writeScript(t, churnRing))
	want, size := stateOf(t, store), len(contentOf(t, store))

	mustRun(t, "backup", store, backup)
	mustRun(t, "compact", store)
	for _, path := range []string{backup, store} {
		if stateOf(t, path) != want {
			t.Fatalf("%s differs", path)
		}
		if mustRun(t, "undo", path); export(t, path, "tg") != original {
			t.Errorf("%s has lost its history", path)
		}
	}
	mustRun(t, "compact", store, "--forget-history")
	if now := len(contentOf(t, store)); now > size/3 {
		t.Errorf("without the dropped graph the file still has %d of %d bytes", now, size)
	}
}

func TestProcessesTakeTurnsAndLoseNoCommit(t *testing.T) {
	store, script := programStore(t), writeScript(t, addOne)
	var all sync.WaitGroup
	for _, args := range [][]string{
		{"transform", store, script}, {"transform", store, script}, {"compact", store},
		{"query", store, listConstants}, {"backup", store, filepath.Join(t.TempDir(), "copy")},
	} {
		all.Go(func() {
			for range 5 {
				if r := run(t, append(args, "--wait", "1m")...); r.Code != 0 {
					t.Error(r)
				}
			}
		})
	}
	all.Wait()
	wantAnswer(t, store, listConstants, "[11,12,16,17,50]")
}

func TestReadersShareAStoreAndKeepAWriterOut(t *testing.T) {
	store := programStore(t)
	db, err := tgdb.Open(store, &tgdb.Options{ReadOnly: true})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	wantAnswer(t, store, listConstants, programConstants, "--wait", "0")
	run(t, "transform", store, writeScript(t, addOne), "--wait", "50ms").expect(t, 4, "another process", "--wait", "tgdb serve")
}

func TestRoundsOfChangeDoNotGrowTheFileWithoutBound(t *testing.T) {
	store := importStore(t, ringFile(t, 300))
	db, err := tgdb.Open(store, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	script, err := tgdb.ParseScript("churn", "transformation Churn;"+churnRing)
	if err != nil {
		t.Fatal(err)
	}
	sizeAfter := func(commits int) int64 {
		for range commits {
			if _, err := db.Transform(t.Context(), nil, script); err != nil {
				t.Fatal(err)
			}
		}
		info, err := os.Stat(store)
		if err != nil {
			t.Fatal(err)
		}
		return info.Size()
	}
	early := sizeAfter(testenv.Scaled(30, 100, 100))
	if late := sizeAfter(testenv.Scaled(60, 900, 900)); late > 2*early {
		t.Errorf("the file has grown from %d to %d bytes", early, late)
	}
}
