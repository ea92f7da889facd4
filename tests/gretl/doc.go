// Package gretl tests the transformation language from outside.
//
// Most cases are in testdata/*.txt, each a script beside what it must do. To write down what the
// scripts do now, for review with git diff, run
//
//	go test ./tests/gretl -update
package gretl
