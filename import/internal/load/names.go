package load

import (
	"strings"

	"github.com/tgdb/tgdb/graph"
)

// Class finds the class that a file names for an element. A schema that
// replaces the file's own may keep it in another package.
func (f *File) Class(offset int64, s *graph.Schema, kind graph.ElementKind, name string) (*graph.Class, error) {
	found := s.ClassesNamed(name)
	if len(found) == 0 {
		found = s.ClassesNamed(name[strings.LastIndexByte(name, '.')+1:])
	}
	switch {
	case len(found) == 0:
		return nil, f.Errorf(offset, "unknown %s class %s", kind, name).Suggest(name, s.ClassNames())
	case len(found) > 1:
		return nil, f.Errorf(offset, "the class %s may be %s or %s", name, found[0].Name, found[1].Name)
	case found[0].Kind != kind:
		return nil, f.Errorf(offset, "%s is no %s class", name, kind)
	}
	return found[0], nil
}

// Attribute finds the attribute that a file names.
func (f *File) Attribute(offset int64, c *graph.Class, name string) (*graph.Attribute, error) {
	if a := c.Attribute(name); a != nil {
		return a, nil
	}
	return nil, f.Errorf(offset, "the class %s has no attribute %s", c.Name, name).Suggest(name, c.AttributeNames())
}
