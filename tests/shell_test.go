//go:build unix

package tests

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/tgdb/tgdb/internal/server/servertest"
)

// Each case runs from a pipe on the example program, in a file and on a server.
func TestShellFromAPipe(t *testing.T) {
	t.Parallel()
	const constants, changed = listConstants + "\n", "[2,3,7,8,41]"
	original := programStore(t)
	for name, c := range map[string]struct {
		input, stdout string
		code          int
		stderr        string // a part of it
		after         string // the constants in the store, if they change
	}{
		"with and without semicolons": {input: "count(V)\ncount(E); 1 +\n2;\nfrom n: list(4)\nreport n\nend", stdout: "27 48 3 [4]"},
		"other line ends and a mark":  {input: "\uFEFF1\r\n2 +\r\n3\r\n", stdout: "1 5"},
		"variables and helpers last":  {input: "x := 5\ndouble() := using n: 2 * n;\ndouble(x) store as y\ny + 1", stdout: "10 11"},
		"a vertex in a variable":      {input: "c := getVertex(5)\n" + addOne + "\nc.value", stdout: "2", after: changed},
		"a statement commits":         {input: addOne, stderr: "Committed", after: changed},
		"a named operation":           {input: "rule ::= " + addOne + "\nNTimes 1 x := 1; Call rule;;", after: changed},
		"a loop of one line":          {input: "NTimes 1 " + strings.TrimSpace(addOne) + "\n" + constants, stdout: changed, after: changed},
		"a loop before a command":     {input: "NTimes 1 " + strings.TrimSpace(addOne) + "\n.quit", after: changed},
		"a loop at the end":           {input: "Iteratively Delete <== V{Const}", after: "[]"},
		"a loop that goes on":         {input: "Iteratively Delete <== V{Const};\nSysOut <== 5;\n;", stdout: "5 5", after: "[]"},
		"commit":                      {input: ".begin\n" + addOne + constants + ".commit", stdout: changed, after: changed},
		"rollback":                    {input: ".begin\n" + addOne + constants + ".rollback\n" + constants, stdout: changed + " " + programConstants},
		"the end rolls back":          {input: ".begin\n" + addOne, stderr: "rolled back"},
		"undo":                        {input: addOne + "\nx := 1\n.undo", stderr: "Undone"},
		"quit":                        {input: "1\n.quit\n2", stdout: "1"},
		"mode":                        {input: ".mode csv\nlist(1, 2)\n.mode", stdout: "1 2 csv"},
		"timer":                       {input: ".timer on\n1", stdout: "1", stderr: "Time: "},
		"export, import and use": {
			input:  ".export a.gxl\n" + loseStart + "\n.import a.gxl --graph copy\n.use copy\ncount(V{Start})\n.use main\ncount(V{Start})",
			stdout: "1 0",
		},
		"read a script": {input: ".read " + writeScript(t, addOne), after: changed},
		"read input":    {input: ".read " + writeFile(t, "input.txt", "x := 2\n.mode jsonl\n") + "\nlist(1..x)", stdout: "1 2"},

		"an error stops":            {input: "1\n\ncount(V{Cnst})\n2", stdout: "1", code: 1, stderr: "stdin:3:9: unknown class Cnst"},
		"an assertion stops":        {input: addOne + "\nAssert <== false\n2", code: 3, stderr: "stdin:2:1: assertion failed", after: changed},
		"an error rolls back":       {input: ".begin\n" + addOne + "\nnothing\n.commit", code: 1, stderr: "rolled back"},
		"an unfinished query":       {input: "from v: V", code: 1, stderr: "stdin:1:10"},
		"a typo in a loop":          {input: "Iteratively Delete <== V{Const};\nDlete <== V;\n;", code: 1, stderr: "did you mean Delete?"},
		"a loop that is cut short":  {input: "Iteratively\nDelete <== V{Const};\n", code: 1, stderr: "closes the loop"},
		"an unknown command":        {input: ".scheme", code: 1, stderr: "did you mean .schema?"},
		"a command without its dot": {input: "quit;", code: 1, stderr: "the command is .quit"},
		"an unknown graph":          {input: ".use mian", code: 1, stderr: "main"},
		"commit without begin":      {input: ".commit", code: 1, stderr: "no transaction"},
		"a file that reads itself":  {input: ".read self", code: 1, stderr: "nested deeper"},
		"a script is one statement": {input: ".read " + writeScript(t, addOne+"Assert <== false;"), code: 3, stderr: "script.gretl:2"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			stores := []string{copyOf(t, original)}
			if !testing.Short() {
				url, _ := serve(t, copyOf(t, original))
				stores = append(stores, url)
			}
			for _, store := range stores {
				folder := filepath.Dir(writeFile(t, "self", ".read self"))
				r := invocation{Dir: folder, Stdin: c.input}.run(t, store, "--format", "json")
				if r.expect(t, c.code, c.stderr); strings.Join(strings.Fields(r.Stdout), " ") != c.stdout || strings.Contains(r.Stderr, "\x1b") {
					t.Errorf("want %s: %v", c.stdout, r)
				}
				if c.after == "" {
					c.after = programConstants
				}
				wantAnswer(t, store, listConstants, c.after)
			}
		})
	}
}

func TestShellDescribes(t *testing.T) {
	t.Parallel()
	url, _ := serve(t, programStore(t))
	const input = ".help\n.help degree\n.help Delete\n.schema\n.schema Cmp\n.graphs\n.explain V{Const}\nlist(1..100)"
	for _, store := range []string{programStore(t), url} {
		r := invocation{Stdin: input}.run(t, "shell", store)
		r.expect(t, 0)
		for _, want := range []string{
			".rollback ", "degree(getVertex(1))", "Delete <==", "VertexClass Const: FirmNode {value: Integer}  // 5",
			"│ relation ", "│ main  │ firm.FirmSchema │", "runs", "│ 100 │",
		} {
			if !strings.Contains(r.Stdout, want) {
				t.Errorf("want %q in\n%s", want, r.Stdout)
			}
		}
	}
}

func TestAnIdleShellHoldsNoLock(t *testing.T) {
	t.Parallel()
	store, script := programStore(t), writeScript(t, addOne)
	shell := invocation{}.start(t, "shell", store, "--format", "json")
	shell.say("c := getVertex(5); c.value", "1")
	mustRun(t, "transform", store, script, "--wait", "0")
	shell.say("c.value", "2")
	mustRun(t, "compact", store, "--wait", "0")

	shell.say(".begin\n"+addOne+"c.value", "3")
	run(t, "transform", store, script, "--wait", "0").expect(t, 4)
	shell.say(".rollback\nc.value", "2")
	mustRun(t, "import", store, firmExample(t, "program.xmi"), "--replace", "--wait", "0")
	shell.say(listConstants, programConstants)
	servertest.Must(t, shell.stdin.Close())
	shell.ended().expect(t, 0)
}

func TestASignalEndsAPipedShell(t *testing.T) {
	t.Parallel()
	store := programStore(t)
	defer staysUnchanged(t, store)()
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		for _, rest := range []string{"", "\n" + neverEnds} {
			shell := invocation{}.start(t, "shell", store)
			shell.say(".begin\n"+addOne+"1"+rest, "1")
			shell.stop(signal).expect(t, 130, "rolled back")
		}
	}
	invocation{Stdin: neverEnds}.run(t, "shell", store, "--timeout", "50ms").expect(t, 1, "timed out")
}
