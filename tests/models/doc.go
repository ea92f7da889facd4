// Package models queries real XMI models, and compares the answers with what EMF loads from them
// and with their benchmarks' results. It has only tests.
package models
