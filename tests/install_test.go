package tests

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
)

func runTool(t *testing.T, dir string, env []string, program string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s%s", program, args, err, out, &stderr)
	}
	return string(out)
}

func TestInstallFromAFreshClone(t *testing.T) {
	if _, err := os.Stat(testenv.Root(t, ".git")); err != nil || testing.Short() {
		t.Skip("this test builds the latest commit of a git checkout")
	}
	t.Parallel()
	clone, bin := filepath.Join(t.TempDir(), "tgdb"), t.TempDir()
	runTool(t, "", nil, testenv.Tool(t, "git"), "clone", "--quiet", "file://"+filepath.ToSlash(testenv.Root(t)), clone)
	runTool(t, clone, []string{"GOBIN=" + bin, "CGO_ENABLED=0"}, "go", "install", "./cmd/tgdb")
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	program := filepath.Join(bin, "tgdb")
	if out := runTool(t, t.TempDir(), []string{"TMPDIR=" + t.TempDir()}, program, "demo"); !strings.Contains(out, "(exit code 3)") {
		t.Errorf("the demo prints\n%s", out)
	}
	if out := runTool(t, "", nil, program, "version"); !strings.HasPrefix(out, "tgdb v") {
		t.Errorf("the version is %q", out)
	}
	if runtime.GOOS != "linux" {
		return
	}
	file, err := elf.Open(program)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if libraries, err := file.ImportedLibraries(); err != nil || len(libraries) > 0 {
		t.Errorf("the binary is not static: it needs %v: %v", libraries, err)
	}
}

// The program is the first one in docs/library.md, and its output the block after it.
func TestASeparateModuleUsesTheLibrary(t *testing.T) {
	if testing.Short() {
		t.Skip("this test links a program")
	}
	t.Parallel()
	blocks := regexp.MustCompile("(?s)```go\n(package main.*?)```.*?```\n(.*?)```").FindStringSubmatch(contentOf(t, testenv.Root(t, "docs", "library.md")))
	if blocks == nil {
		t.Fatal("docs/library.md has no program with its output")
	}
	dir := filepath.Dir(writeFile(t, "main.go", blocks[1]))
	if err := os.CopyFS(filepath.Join(dir, "firm"), os.DirFS(firmExample(t))); err != nil {
		t.Fatal(err)
	}
	// With the sums at hand, the module needs no network.
	if err := os.WriteFile(filepath.Join(dir, "go.sum"), []byte(contentOf(t, testenv.Root(t, "go.sum"))), 0o644); err != nil {
		t.Fatal(err)
	}
	runTool(t, dir, nil, "go", "mod", "init", "example.org/user")
	runTool(t, dir, nil, "go", "mod", "edit", "-require=github.com/tgdb/tgdb@v0.0.0", "-replace=github.com/tgdb/tgdb="+testenv.Root(t))
	if got := runTool(t, dir, nil, "go", "run", "-mod=mod", "."); got != blocks[2] {
		t.Errorf("the program prints\n%s\nwant\n%s", got, blocks[2])
	}
	mustRun(t, "check", filepath.Join(dir, "firm.tgdb"))
}

func TestAReleaseArchiveHoldsAWorkingBinary(t *testing.T) {
	if !testenv.Long() || runtime.GOOS == "windows" {
		t.Skip("TGDB_LONG=1 builds an archive, which compiles everything again")
	}
	out, name := t.TempDir(), "tgdb-v1.2.3-"+runtime.GOOS+"-"+runtime.GOARCH
	runTool(t, testenv.Root(t), nil, "go", "run", "./internal/release", "--out", out, "--target", runtime.GOOS+"/"+runtime.GOARCH, "v1.2.3")
	runTool(t, out, nil, testenv.Tool(t, "tar"), "xzf", name+".tar.gz")
	if got := runTool(t, "", nil, filepath.Join(out, name, "tgdb"), "version"); !strings.HasPrefix(got, "tgdb v1.2.3 ") {
		t.Errorf("the version is %q", got)
	}
}
