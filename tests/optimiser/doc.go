// Package optimiser tests the scripts in examples/firm/transforms. The judge is firmtool, which runs
// a program before and after, and looks for what folding should not have left.
//
// With TGDB_LONG=1 it tries 200 seeds of each generator, and larger programs.
package optimiser
