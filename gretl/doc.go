// Package gretl parses and runs GReTL, the language that transforms graphs.
//
// [Parse] turns a text, and the texts that it executes, into a [Script]. [Run] reads scripts twice:
// the first pass collects what they add to the target's schema, and the second evaluates their
// queries and changes the graph. A [Session] keeps definitions from one run to the next.
//
// Each operation has a file op_*.go and a row in table.go. A program adds its own with [Register].
package gretl
