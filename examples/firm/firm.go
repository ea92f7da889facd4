// Package firm holds a worked example: the metamodel of the compiler graph Firm, a small program,
// and GReTL scripts that verify and optimise such programs.
package firm

import "embed"

// Files holds firm.ecore, program.xmi and the scripts in transforms/.
//
//go:embed firm.ecore program.xmi transforms/*.gretl
var Files embed.FS
