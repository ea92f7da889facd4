package tests

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
)

// scratch lasts for the whole run, and holds what tests share.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "tgdb-tests"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	code := m.Run()
	_ = os.RemoveAll(scratch)
	os.Exit(code)
}

var built struct {
	once sync.Once
	path string
	err  error
}

// binary returns the path of the tgdb program, which it builds once.
func binary(t testing.TB) string {
	t.Helper()
	root := testenv.Root(t)
	built.once.Do(func() {
		built.path = filepath.Join(scratch, "tgdb")
		if runtime.GOOS == "windows" {
			built.path += ".exe"
		}
		build := exec.Command("go", "build", "-o", built.path, "./cmd/tgdb")
		build.Dir = root
		if out, err := build.CombinedOutput(); err != nil {
			built.err = fmt.Errorf("go build: %w\n%s", err, out)
			return
		}
		built.err = visitSources(root)
	})
	if built.err != nil {
		t.Fatal(built.err)
	}
	return built.path
}

// visitSources lists the module's folders. The cache of go test records what
// a test has listed, so a change to the binary's source runs the tests again.
func visitSources(root string) error {
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && path != root && entry.IsDir() && (entry.Name()[0] == '.' || entry.Name() == "node_modules") {
			return filepath.SkipDir
		}
		return err
	})
}

// An invocation holds the surroundings of one run of the binary.
type invocation struct {
	Dir    string
	Stdin  string
	Env    []string // added to the test's own
	Ulimit string   // arguments for the shell's ulimit
}

func (i invocation) command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.Command(binary(t), args...)
	if i.Ulimit != "" {
		if runtime.GOOS != "linux" {
			t.Skip("only Linux enforces every ulimit")
		}
		script := "ulimit " + i.Ulimit + ` && exec "$0" "$@"`
		cmd = exec.Command("sh", append([]string{"-c", script}, cmd.Args...)...)
	}
	cmd.Dir = i.Dir
	cmd.Env = append(os.Environ(), i.Env...)
	if i.Stdin != "" {
		cmd.Stdin = strings.NewReader(i.Stdin)
	}
	return cmd
}

func (i invocation) run(t testing.TB, args ...string) result {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := i.command(t, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	var exit *exec.ExitError
	if err := cmd.Run(); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	r := result{args: args, Stdout: stdout.String(), Stderr: stderr.String(), Code: cmd.ProcessState.ExitCode()}
	for _, sign := range []string{"goroutine 1 ", "panic: ", "fatal error: ", "internal error"} {
		if strings.Contains(r.Stderr, sign) {
			t.Fatalf("crashed: %v", r)
		}
	}
	return r
}

// A result is what one run of the binary left.
type result struct {
	args           []string
	Stdout, Stderr string
	Code           int
}

func (r result) String() string {
	return fmt.Sprintf("tgdb %.500q\nexit %d\nstdout: %.2000s\nstderr: %.4000s", r.args, r.Code, r.Stdout, r.Stderr)
}

// expect ends the test unless the run had this exit code, and wrote each of
// the parts to standard error.
func (r result) expect(t testing.TB, code int, stderrParts ...string) {
	t.Helper()
	if r.Code != code {
		t.Fatalf("want exit %d: %v", code, r)
	}
	for _, part := range stderrParts {
		if !strings.Contains(r.Stderr, part) {
			t.Fatalf("want %q on stderr: %v", part, r)
		}
	}
}

func run(t testing.TB, args ...string) result {
	t.Helper()
	return invocation{}.run(t, args...)
}

// mustRun returns the standard output of a run that must succeed.
func mustRun(t testing.TB, args ...string) string {
	t.Helper()
	r := run(t, args...)
	r.expect(t, 0)
	return r.Stdout
}

// newStore returns a path for a store. If one is there when the test ends, it
// must pass the integrity check.
func newStore(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.tgdb")
	t.Cleanup(func() {
		if _, err := os.Stat(path); err == nil {
			mustRun(t, "check", path)
		}
	})
	return path
}

// importStore returns a new store, filled by an import with these arguments.
func importStore(t testing.TB, args ...string) string {
	t.Helper()
	store := newStore(t)
	mustRun(t, append([]string{"import", store}, args...)...)
	return store
}

func export(t testing.TB, store, format string, args ...string) string {
	t.Helper()
	return mustRun(t, append([]string{"export", store, "-", "--format", format}, args...)...)
}

func queryJSON(t testing.TB, store, query string, args ...string) string {
	t.Helper()
	args = append(append([]string{"query", store, "--format", "json"}, args...), "--", query)
	return strings.TrimSuffix(mustRun(t, args...), "\n")
}

// writeFile puts a file into a folder of its own and returns its path.
func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// firmtool returns the output of the shared tool for Firm programs, which
// must succeed.
func firmtool(t testing.TB, args ...string) string {
	t.Helper()
	tool := testenv.Shared(t, "tools", "firmtool")
	out, err := exec.Command(testenv.Tool(t, "python3"), append([]string{tool}, args...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("firmtool %q: %v\n%s", args, err, out)
	}
	return string(out)
}
