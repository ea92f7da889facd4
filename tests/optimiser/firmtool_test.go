package optimiser

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
)

// driver runs firmtool for each line of arguments, and answers with its complaint or an empty line.
const driver = `
import os, runpy, sys
tool = sys.argv[1]
sys.path.insert(0, os.path.dirname(tool))
for line in sys.stdin:
    sys.argv = [tool, *line.rstrip("\n").split("\t")]
    try:
        runpy.run_path(tool)
        complaint = None
    except SystemExit as end:
        complaint = end.code
    except Exception as error:
        complaint = error
    print(repr(complaint) if complaint else "", flush=True)
`

// judge is one interpreter for all tests, since starting one takes longer than most commands. It
// ends with the test process, which holds its input.
var judge struct {
	sync.Mutex
	in  io.Writer
	out *bufio.Reader
}

func startJudge(python, tool string) error {
	cmd := exec.Command(python, "-c", driver, tool)
	cmd.Stderr = os.Stderr
	in, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	judge.in, judge.out = in, bufio.NewReader(out)
	return cmd.Start()
}

// askFirmtool returns why a command fails, or "".
func askFirmtool(t *testing.T, args ...string) string {
	t.Helper()
	python, tool := testenv.Tool(t, "python3"), testenv.Shared(t, "tools", "firmtool")
	judge.Lock()
	defer judge.Unlock()
	if judge.in == nil {
		if err := startJudge(python, tool); err != nil {
			t.Fatal(err)
		}
	}
	fmt.Fprintln(judge.in, strings.Join(args, "\t"))
	answer, err := judge.out.ReadString('\n')
	if err != nil {
		t.Fatalf("firmtool has ended: %v", err)
	}
	return strings.TrimSpace(answer)
}

// firmtool runs a command that must succeed.
func firmtool(t *testing.T, args ...string) {
	t.Helper()
	if complaint := askFirmtool(t, args...); complaint != "" {
		t.Fatalf("firmtool %q: %s", args, complaint)
	}
}
