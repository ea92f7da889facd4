// Package differential holds the optimiser to its promise. Random queries and scripts run on random
// graphs with and without it, and must give the same results in the same order. The optimiser may
// avoid an error, but never add one.
//
// The cases come from testdata/grammar.txt. Each has a seed, and a failure is shrunk before it is
// reported. These variables steer a run:
//
//	TGDB_LONG=1    fifty times as many cases, and new ones each time
//	TGDB_SEED=n    only the graph with that seed, and its cases
package differential
