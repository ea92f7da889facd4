package tests

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
)

const neverEnds = "Iteratively\n" + addOne + ";"

func TestANewProcessSeesACommit(t *testing.T) {
	store := programStore(t)
	wantAnswer(t, store, listConstants, programConstants)
	out := mustRun(t, "transform", store, writeScript(t, addOne))
	if !strings.Contains(out, "created 0, changed 5 vertices, deleted 0") {
		t.Errorf("the report is %s", out)
	}
	wantAnswer(t, store, listConstants, "[2,3,7,8,41]")
}

func TestAFailedVerifierRollsBack(t *testing.T) {
	store := importStore(t, testenv.Shared(t, "firm", "xmi", "testcase.xmi"))
	defer staysUnchanged(t, store)()
	verifier := testenv.Shared(t, "firm", "transforms", "verifier.gretl")
	script := writeScript(t, fmt.Sprintf("ExecuteTransformation \"%s\";\n%s\n%s\nAssert <== checkValidity();", verifier, addOne, loseStart))
	run(t, "transform", store, script).expect(t, 3, "script.gretl:5:1", "verifier.gretl:4:", "count(V{Start}) = 1", "rolled back")
}

func TestAnErrorHalfwayRollsBack(t *testing.T) {
	program := strings.Replace(contentOf(t, testenv.Shared(t, "firm", "xmi", "const.xmi")), `"LESS"`, `"GREATER_EQUAL"`, 1)
	store := importStore(t, writeFile(t, "program.xmi", program), "--schema", testenv.Shared(t, "firm", "xmi", "firm.ecore"))
	defer staysUnchanged(t, store)()
	run(t, "transform", store, writeScript(t, addOne), testenv.Shared(t, "firm", "transforms", "constant-folding.gretl")).
		expect(t, 1, "constant-folding.gretl:33:", "Don't know how to handle GREATER_EQUAL")
}

func TestLimitsOfTimeAndRoundsRollBack(t *testing.T) {
	store, script := programStore(t), writeScript(t, neverEnds)
	defer staysUnchanged(t, store)()
	run(t, "transform", store, script, "--max-rounds", "20").expect(t, 1, "script.gretl:3:", "MatchReplace", "20")
	run(t, "transform", store, script, "--timeout", "300ms").expect(t, 1, "script.gretl:3:", "--timeout was 300ms")
}

// startEndless returns once a transformation that never ends has changed the
// graph. The function that it returns signals the process and awaits its end.
func startEndless(t *testing.T, store string) (stop func(os.Signal) result) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no signals")
	}
	var stderr strings.Builder
	cmd := invocation{}.command(t, "transform", store, writeScript(t, addOne+`SysOut <== "changed";`+neverEnds), "--timeout", "2m")
	cmd.Stderr = &stderr
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Process.Kill() })
	if line, err := bufio.NewReader(stdout).ReadString('\n'); line != "changed\n" {
		t.Fatalf("the script printed %q: %v", line, err)
	}
	return func(signal os.Signal) result {
		if err := cmd.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		rest, _ := io.ReadAll(stdout)
		_ = cmd.Wait()
		return result{args: cmd.Args[1:], Stdout: string(rest), Stderr: stderr.String(), Code: cmd.ProcessState.ExitCode()}
	}
}

func TestAnInterruptRollsBack(t *testing.T) {
	store := programStore(t)
	defer staysUnchanged(t, store)()
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		startEndless(t, store)(signal).expect(t, 130, "interrupted", "nothing was changed")
	}
}

func TestWaitingForAWriterEnds(t *testing.T) {
	store := programStore(t)
	stop := startEndless(t, store)
	run(t, "query", store, "1", "--wait", "0").expect(t, 4, "--wait")
	run(t, "compact", store, "--wait", "100ms").expect(t, 4, "--wait")
	run(t, "undo", store, "--wait", "1h", "--timeout", "100ms").expect(t, 1, "timed out")
	stop(os.Interrupt).expect(t, 130)
}

func TestADryRunReportsAndCommitsNothing(t *testing.T) {
	store := programStore(t)
	defer staysUnchanged(t, store)()
	script := writeScript(t, addOne+"\nMatchReplace (Const | value = '9') <== V{SymConst};")
	out := mustRun(t, "transform", store, script, "--dry-run", "--diff", "--trace")
	for _, want := range []string{
		"Dry run, nothing committed: created 1 vertex, changed 5 vertices, deleted 1 vertex and 2 edges.",
		"~ v5: Const {value: 1 -> 2}\n", `- v4: SymConst {symbol: "last"}`, ": Const {value: 9}\n",
		"│ MatchReplace │ script.gretl:2 │     1 │        │       5 │       5 │       0 │",
	} {
		if !strings.Contains(out, want) {
			t.Errorf("want %q in\n%s", want, out)
		}
	}
	if got, want := mustRun(t, "transform", store, writeScript(t, addOne), "--dry-run", "--format", "csv"),
		"graph,class,kind,created,changed,deleted\nmain,Const,vertex,0,5,0\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	run(t, "transform", store, writeScript(t, addOne+"\nAssert <== false;"), "--dry-run").expect(t, 3)
}
