// Package testenv finds what tests need from outside the module: the shared
// data beside the checkout, and other programs.
package testenv

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// start is the package directory that go test starts in. It is kept because
// tests may change directory before they first ask for the module root.
var start, errStart = os.Getwd()

var moduleRoot = sync.OnceValues(func() (string, error) {
	if errStart != nil {
		return "", errStart
	}
	for dir := start; ; dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir, nil
		}
		if dir == filepath.Dir(dir) {
			return "", errors.New("no go.mod in or above " + start)
		}
	}
})

// Root returns the absolute path of elem within the module.
func Root(t testing.TB, elem ...string) string {
	t.Helper()
	root, err := moduleRoot()
	if err != nil {
		t.Fatal(err)
	}
	return filepath.Join(root, filepath.Join(elem...))
}

// Shared returns the absolute path of elem within the folder "shared" beside
// the module. Without that folder the test is skipped, or fails if
// TGDB_REQUIRE_SHARED is 1.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	dir := Root(t, "..", "shared")
	if _, err := os.Stat(filepath.Join(dir, "interface.md")); err != nil {
		missing(t, "the shared test data in "+dir)
	}
	return filepath.Join(dir, filepath.Join(elem...))
}

// Tool returns the path of a program. Without it the test is skipped, or
// fails if TGDB_REQUIRE_SHARED is 1.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, "the program "+name)
	}
	return path
}

// Long reports whether TGDB_LONG=1 asks for the long forms of the tests.
func Long() bool { return os.Getenv("TGDB_LONG") == "1" }

// Scaled picks a test's size for the short, the usual or the long run.
func Scaled(short, usual, long int) int {
	switch {
	case Long():
		return long
	case testing.Short():
		return short
	}
	return usual
}

func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("TGDB_REQUIRE_SHARED") == "1" {
		t.Fatalf("this test needs %s, and TGDB_REQUIRE_SHARED forbids skipping it", what)
	}
	t.Skipf("this test needs %s", what)
}
