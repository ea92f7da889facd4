// Package tests holds the black-box tests, which use only the tgdb binary and
// the library's exported names.
package tests
