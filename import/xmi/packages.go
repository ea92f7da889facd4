package xmi

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
	"github.com/tgdb/tgdb/import/xmi/internal/catalog"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
	"github.com/tgdb/tgdb/import/xmi/internal/warn"
)

// packageFinder finds the .ecore files for the namespaces of an import's files.
type packageFinder struct {
	*catalog.Catalog
	found     bool // the first object of some file has its package
	locations map[*load.File]map[string]string
	supplied  map[string]bool
}

// missingPackageError stops reading at an object whose package the metamodel lacks.
type missingPackageError struct {
	file   *load.File
	offset int64
	name   xmlscan.Name
}

func (e *missingPackageError) Error() string {
	if e.name.Space == "" {
		return fmt.Sprintf("%s is in no namespace, and no package is without an nsURI", e.name.Local)
	}
	return fmt.Sprintf("no package has the nsURI %q, which %s needs", e.name.Space, e.name.String())
}

func findPackages(job *load.Job) (*packageFinder, error) {
	files, err := catalog.New(job)
	if err != nil {
		return nil, err
	}
	p := &packageFinder{Catalog: files, locations: map[*load.File]map[string]string{}, supplied: map[string]bool{}}
	for _, file := range job.Inputs {
		if err := p.readHead(file); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// readHead looks for the packages that a file declares up to its first object.
func (p *packageFinder) readHead(file *load.File) error {
	scanner, err := file.XML()
	if err != nil {
		return err
	}
	defer scanner.Close()
	p.locations[file] = map[string]string{}
	var splitter syntax.Splitter
	for first := true; ; first = false {
		token, err := scanner.Next()
		switch {
		case err != nil:
			return err
		case token.Kind == xmlscan.Text:
		case token.Kind == xmlscan.End:
			return p.provideDeclared(file, token.Scope, nil)
		case first && syntax.IsWrapper(token.Name):
			p.noteLocations(file, splitter.Split(token))
		case syntax.IsAside(token.Name) && !first:
			if err := scanner.Skip(); err != nil {
				return err
			}
		default:
			p.noteLocations(file, splitter.Split(token))
			return p.provideDeclared(file, token.Scope, token.Name)
		}
	}
}

func (p *packageFinder) noteLocations(file *load.File, tag *syntax.Tag) {
	if tag.BareLocation != nil {
		p.locations[file][""] = string(tag.BareLocation.Value)
	}
	if tag.Location != nil {
		for words := strings.Fields(string(tag.Location.Value)); len(words) >= 2; words = words[2:] {
			p.locations[file][words[0]] = words[1]
		}
	}
}

// provideDeclared passes over Ecore unless the first object is of it: many files declare it only
// to say what an href points to. The first object's name is nil if the file has none.
func (p *packageFinder) provideDeclared(file *load.File, scope *xmlscan.Scope, first *xmlscan.Name) error {
	for prefix, uri := range scope.All() {
		if syntax.IsMarkup(prefix, uri) || uri == ecore.EcoreURI {
			continue
		}
		found, err := p.Provide(file, uri, p.locations[file][uri])
		if err != nil {
			return err
		}
		p.found = p.found || found && first == nil
	}
	if first == nil {
		return nil
	}
	found, err := p.Provide(file, first.Space, p.locations[file][first.Space])
	p.found = p.found || found
	return err
}

// supply adds the missing package, or says why reading cannot go on.
func (p *packageFinder) supply(missing *missingPackageError) error {
	uri := missing.name.Space
	if !p.supplied[uri] {
		p.supplied[uri] = true
		if found, err := p.Provide(missing.file, uri, p.locations[missing.file][uri]); found || err != nil {
			return err
		}
	}
	fault := missing.file.Errorf(missing.offset, "%s", missing.Error())
	fault.Hint = "give its .ecore with --schema"
	if others := slices.DeleteFunc(p.NearbyURIs(), func(other string) bool { return other == uri }); len(others) > 0 {
		fault.Hint += "; the packages at hand have " + warn.List(others)
	}
	return fault
}
