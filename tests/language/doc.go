// Package language tests what GReQL means, through the library: the conformance
// cases, the rules of both dialects, path descriptions and the documentation.
package language
