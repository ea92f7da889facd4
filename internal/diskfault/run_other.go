//go:build !linux || !(amd64 || arm64)

package diskfault

import "testing"

// Run skips the test: this system cannot hold system calls.
func Run(t testing.TB, _ Hook, _ func()) {
	t.Helper()
	t.Skip("failing system calls needs Linux on amd64 or arm64")
}
