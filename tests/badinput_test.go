package tests

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func TestABadFileIsRefusedWithPlaceAndCause(t *testing.T) {
	store, program := programStore(t), contentOf(t, firmExample(t, "program.xmi"))
	defer staysUnchanged(t, store)()
	for _, c := range []struct{ name, old, new, cause string }{
		{"malformed XML", `<firm:Start xmi:id="start"/>`, `<firm:Start xmi:id=start/>`, "quot"},
		{"dangling reference", `source="start" target="startBlock"`, `source="start" target="nowhere"`, "nowhere"},
		{"unknown class", `<firm:SymConst`, `<firm:SymKonst`, "did you mean SymConst?"},
		{"unknown attribute", `symbol="last"`, `symbl="last"`, "did you mean symbol?"},
		{"wrong value", `value="40"`, `value="forty"`, "forty"},
	} {
		t.Run(c.name, func(t *testing.T) {
			before, _, found := strings.Cut(program, c.old)
			if !found {
				t.Fatalf("the example has no %s", c.old)
			}
			place := "bad.xmi:" + strconv.Itoa(strings.Count(before, "\n")+1) + ":"
			args := []string{writeFile(t, "bad.xmi", strings.Replace(program, c.old, c.new, 1)), "--schema", firmExample(t, "firm.ecore")}
			run(t, append([]string{"import", store, "--replace"}, args...)...).expect(t, 1, place, c.cause, c.new, "^")

			empty := t.TempDir()
			run(t, append([]string{"import", filepath.Join(empty, "new.tgdb")}, args...)...).expect(t, 1, place)
			if left, _ := os.ReadDir(empty); len(left) > 0 {
				t.Errorf("a failed first import left %v", left)
			}
		})
	}
}

func TestABadQueryOrScriptIsRefusedWithPlaceAndCause(t *testing.T) {
	store := programStore(t)
	defer staysUnchanged(t, store)()
	for _, c := range []struct{ query, place, cause string }{
		{"from c: V{Const} report c", "query:1:26", "end"},
		{"count(V{Konst})", "query:1:9", "did you mean Const?"},
		{"from c: V{Const}\nreport c.valeu end", "query:2:10", "did you mean value?"},
		{"cuont(V)", "query:1:1", "did you mean count?"},
	} {
		run(t, "query", store, c.query).expect(t, 1, c.place, c.cause, "^")
	}
	for _, c := range []struct{ statement, place, cause string }{
		{"Delete V{Const};", "script.gretl:3:8", "<=="},
		{"Delte <== V;", "script.gretl:3:1", "did you mean Delete?"},
		{"Delete <== V{Konst};", "script.gretl:3:14", "did you mean Const?"},
		{`ExecuteTransformation "absent.gretl";`, "script.gretl:3:", "absent.gretl"},
	} {
		run(t, "transform", store, writeScript(t, addOne+"\n"+c.statement)).expect(t, 1, c.place, c.cause, "^")
	}
}

// storeCommands returns a command line for each command that takes a store.
func storeCommands(t *testing.T, store string) [][]string {
	script, out := writeScript(t, addOne), t.TempDir()
	return [][]string{
		{"query", store, "1"}, {"transform", store, script}, {"export", store, filepath.Join(out, "out.gxl")},
		{"info", store}, {"graphs", store}, {"index", store, "add", "Const.value"}, {"verifier", store, "--remove"},
		{"log", store}, {"undo", store}, {"check", store}, {"check", store, "--repair"}, {"compact", store},
		{"backup", store, filepath.Join(out, "copy.tgdb")},
	}
}

func TestAFileThatIsNoStoreIsLeftAlone(t *testing.T) {
	for _, content := range []string{"", "a shopping list\n", strings.Repeat("a long letter\n", 5000)} {
		file := writeFile(t, "notes.txt", content)
		for _, args := range append(storeCommands(t, file), []string{"import", file, firmExample(t, "program.xmi")}) {
			run(t, args...).expect(t, 5, "notes.txt")
		}
		if contentOf(t, file) != content {
			t.Errorf("the file of %d bytes has changed", len(content))
		}
	}
}

func TestOnlyImportCreatesAStore(t *testing.T) {
	dir := t.TempDir()
	for _, args := range storeCommands(t, filepath.Join(dir, "absent.tgdb")) {
		run(t, args...).expect(t, 1, "absent.tgdb")
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("the commands left %v", left)
	}
}

func TestAnOutputNeverReplacesTheStore(t *testing.T) {
	store := programStore(t)
	defer staysUnchanged(t, store)()
	run(t, "export", store, store, "--format", "gxl").expect(t, 1, "the store itself")
	run(t, "backup", store, store).expect(t, 1, "the store itself")
	run(t, "import", store, firmExample(t, "program.xmi")).expect(t, 1, "--replace")
}
