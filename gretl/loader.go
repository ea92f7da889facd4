package gretl

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/source"
)

// A Loader finds the script that an ExecuteTransformation names.
type Loader interface {
	// Load is given the Name of the calling text and the name in the statement. Texts that it
	// returns under the same Name must be the same.
	Load(caller, name string) (*source.Text, error)
}

// Files is the Loader that looks beside the calling script, then in the working directory, then in
// the parent of the script's folder.
type Files struct {
	FS fs.FS // nil for the files of the operating system
}

// Load implements Loader.
func (f Files) Load(caller, name string) (*source.Text, error) {
	candidates := f.candidates(caller, name)
	for _, candidate := range candidates {
		if text, err := f.read(candidate); !errors.Is(err, fs.ErrNotExist) {
			return text, err
		}
	}
	return nil, fmt.Errorf("there is no file %s", strings.Join(candidates, " or "))
}

func (f Files) candidates(caller, name string) []string {
	join, dir := filepath.Join, filepath.Dir
	if f.FS != nil {
		join, dir = path.Join, path.Dir
	} else if filepath.IsAbs(name) {
		return []string{name}
	}
	var found []string
	for _, folder := range []string{dir(caller), ".", join(dir(caller), "..")} {
		if candidate := join(folder, name); !slices.Contains(found, candidate) {
			found = append(found, candidate)
		}
	}
	return found
}

func (f Files) read(name string) (*source.Text, error) {
	if f.FS == nil {
		return source.ReadFile(name)
	}
	if !fs.ValidPath(name) {
		return nil, fs.ErrNotExist
	}
	data, err := fs.ReadFile(f.FS, name)
	if err != nil {
		return nil, err
	}
	return source.Decode(name, data)
}

// A library parses each script of one call of Parse once.
type library struct {
	loader  Loader
	scripts map[string]*Script // by the name of the text
	open    []string           // the texts being parsed, outermost first
}

func (l *library) parse(text *source.Text) (*Script, error) {
	l.open = append(l.open, text.Name)
	defer func() { l.open = l.open[:len(l.open)-1] }()

	script := &Script{text: text, executes: map[string]*Script{}}
	p := newParser(script, l)
	if p.wholeScript(); p.err != nil {
		return nil, p.err
	}
	l.scripts[text.Name] = script
	return script, nil
}

// load returns the script that the statement at a place executes.
func (l *library) load(at place, name string) (*Script, error) {
	if l.loader == nil {
		return nil, at.errorf("cannot execute %q: this script may not read files", name)
	}
	text, err := l.loader.Load(at.text.Name, name)
	switch {
	case err != nil:
		return nil, at.errorf("cannot execute %q: %w", name, err)
	case slices.Contains(l.open, text.Name):
		return nil, at.errorf("%s executes itself", text.Name)
	case len(l.open) >= maxNesting:
		return nil, at.errorf("%w: scripts execute one another more than %d deep", greql.ErrLimit, maxNesting)
	case l.scripts[text.Name] != nil:
		return l.scripts[text.Name], nil
	}
	script, err := l.parse(text)
	if fault, ok := errors.AsType[*source.Error](err); ok && errors.Is(err, greql.ErrIncomplete) {
		fault.Err = nil // more text in the caller cannot mend this file
	}
	return script, err
}

// all returns the script and, once each, all that it executes.
func (s *Script) all() []*Script {
	scripts, seen := []*Script{s}, map[*Script]bool{s: true}
	for i := 0; i < len(scripts); i++ {
		executes := scripts[i].executes
		for _, name := range slices.Sorted(maps.Keys(executes)) {
			if next := executes[name]; !seen[next] {
				scripts, seen[next] = append(scripts, next), true
			}
		}
	}
	return scripts
}
