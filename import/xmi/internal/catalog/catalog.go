// Package catalog finds and reads .ecore files, and joins them into one metamodel.
package catalog

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
	"github.com/tgdb/tgdb/import/xmi/internal/warn"
)

// Catalog is the growing set of .ecore files that an import uses.
type Catalog struct {
	// Warnings are about the choice of files.
	Warnings warn.Log

	job        *load.Job
	trees      map[*load.File]*tree
	neighbours map[string][]*load.File // by folder
	used       []*tree
	usesEcore  bool            // models have objects of Ecore's own classes
	stored     map[string]bool // by featureKey
	aliases    map[string]string
}

// New returns a catalog that uses the job's Schemas.
func New(job *load.Job) (*Catalog, error) {
	c := &Catalog{
		job: job, trees: map[*load.File]*tree{}, neighbours: map[string][]*load.File{},
		stored: map[string]bool{}, aliases: map[string]string{},
	}
	for _, file := range job.Schemas {
		if err := c.use(c.read(file)); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *Catalog) read(file *load.File) *tree {
	if c.trees[file] == nil {
		c.trees[file] = readTree(file)
	}
	return c.trees[file]
}

// As in EMF, the built-in packages win over files that describe them.
func (t *tree) builtinURI() string {
	if uri := t.packages[0].get("nsURI"); uri == ecore.EcoreURI || uri == ecore.XMLTypeURI {
		return uri
	}
	return ""
}

func (c *Catalog) use(t *tree) error {
	switch {
	case t.fault != nil:
		return t.fault
	case t.builtinURI() != "":
		c.usesEcore = c.usesEcore || t.builtinURI() == ecore.EcoreURI
	case !slices.Contains(c.used, t):
		c.used = append(c.used, t)
	}
	return nil
}

// Provide looks for the package with an nsURI that a file needs, and uses its file from now on.
// The location is the one that xsi:schemaLocation gives, if any.
func (c *Catalog) Provide(from *load.File, uri, location string) (found bool, err error) {
	if uri == ecore.EcoreURI {
		c.usesEcore = true
		return true, nil
	}
	p, err := c.findPackage(from, uri, location)
	if p == nil && err == nil && uri != "" {
		p = cmp.Or(c.packageAt(from, location), c.packageAt(from, uri), c.packageNamed(from, uri))
	}
	if p == nil {
		return false, err
	}
	if own := p.get("nsURI"); own == "" {
		p.attrs = slices.Insert(p.attrs, 0, attr{"nsURI", uri})
	} else if own != uri {
		c.aliases[uri] = own
	}
	return true, c.use(p.tree)
}

// Store says that files hold the values of a derived feature, so later metamodels keep it.
func (c *Catalog) Store(f *ecore.Feature) { c.stored[featureKey(f)] = true }

func featureKey(f *ecore.Feature) string { return f.Owner.Package.URI + "#" + f.String() }

func (c *Catalog) findPackage(from *load.File, uri, location string) (*node, error) {
	for _, t := range c.used {
		if p := t.packageWith(uri); p != nil {
			return p, nil
		}
	}
	location, _, _ = strings.Cut(location, "#")
	for _, place := range []string{location, uri} {
		if place == "" {
			continue
		}
		if file := c.job.Linked(from, place); file != nil {
			t := c.read(file)
			if p := t.packageWith(uri); p != nil {
				return p, nil
			}
			if t.fault != nil && strings.HasSuffix(place, ".ecore") {
				return nil, t.fault
			}
		}
	}
	if uri == "" {
		return nil, nil
	}
	return c.findNeighbour(from, uri), c.job.Context.Err()
}

// packageAt returns the package at a location. EMF takes it whatever its nsURI is.
func (c *Catalog) packageAt(from *load.File, location string) *node {
	path, fragment, _ := strings.Cut(location, "#")
	if path == "" {
		return nil
	}
	file := c.job.Linked(from, path)
	if file == nil {
		return nil
	}
	t := c.read(file)
	if n := t.nodes[t.finder.Find(&t.Document, cmp.Or(fragment, "/"))]; slices.Contains(t.packages, n) {
		return n
	}
	return nil
}

// packageNamed returns a package that has no nsURI but that name, as in ATL's metamodels.
func (c *Catalog) packageNamed(from *load.File, name string) *node {
	for _, file := range slices.Concat(c.job.Schemas, c.beside(from)) {
		for _, p := range c.read(file).packages {
			if p.get("nsURI") == "" && p.get("name") == name {
				return p
			}
		}
	}
	return nil
}

func (c *Catalog) findNeighbour(from *load.File, uri string) *node {
	var found []*node
	for _, file := range c.beside(from) {
		t := c.read(file)
		if p := t.packageWith(uri); p != nil {
			found = append(found, p)
		}
	}
	if len(found) == 0 {
		return nil
	}
	// A file named like the model is the likeliest, and a copy that an export extended the least.
	unlikeliness := func(p *node) int {
		switch name := p.tree.File.Name; {
		case strings.HasSuffix(name, ecore.ExtendedSuffix):
			return 2
		case stem(name) != stem(from.Name):
			return 1
		default:
			return 0
		}
	}
	slices.SortStableFunc(found, func(a, b *node) int { return cmp.Compare(unlikeliness(a), unlikeliness(b)) })
	if len(found) > 1 && unlikeliness(found[0]) == unlikeliness(found[1]) {
		c.Warnings.Add(from, -1, "both %s and %s have the nsURI %q; the first was used, and --schema chooses another",
			found[0].tree.File.Name, found[1].tree.File.Name, uri)
	}
	return found[0]
}

func (c *Catalog) beside(from *load.File) []*load.File {
	folder := filepath.Dir(from.Name)
	if c.neighbours[folder] == nil {
		c.neighbours[folder] = c.job.Neighbours(from, ".ecore")
	}
	return c.neighbours[folder]
}

func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }

// NearbyURIs returns the nsURIs of all files that were looked at, for a hint.
func (c *Catalog) NearbyURIs() []string {
	var uris []string
	for _, t := range c.trees {
		for _, p := range t.packages {
			uris = append(uris, p.get("nsURI"))
		}
	}
	slices.Sort(uris)
	return slices.Compact(uris)
}

// locate returns the tree that a URI in another one names, or nil. A URI that only Eclipse
// understands, such as platform:/resource/p/model/x.ecore, is matched by its last part.
func (c *Catalog) locate(from *tree, uri string) (*tree, error) {
	if p, err := c.findPackage(from.File, uri, ""); err != nil {
		return nil, err
	} else if p != nil {
		return p.tree, nil
	}
	if file := c.job.Linked(from.File, uri); file != nil {
		return c.read(file), nil
	}
	base := syntax.Unescape(uri[strings.LastIndexByte(uri, '/')+1:])
	for _, file := range slices.Concat(c.job.Schemas, c.beside(from.File)) {
		if filepath.Base(file.Name) == base {
			return c.read(file), nil
		}
	}
	return nil, nil
}
