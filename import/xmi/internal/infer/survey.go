// Package infer guesses a metamodel from the XMI files that it is for.
package infer

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
	"github.com/tgdb/tgdb/import/xmi/internal/mapping"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
)

// maxNames bounds the classes and features of an inferred metamodel together.
const maxNames = 50_000

// Survey is what one pass over the files has seen of each class and feature.
type Survey struct {
	job       *load.Job
	documents syntax.Documents
	packages  []*ecore.Package
	classes   []*class
	byName    map[[2]string]*class // by namespace and name
	steps     map[string]*steps    // by the feature's name
	prefixes  [][2]string
	names     int
	origin    int64 // the offset of the first file's first object
	guessed   map[*ecore.Feature]*feature
}

type class struct {
	pkg      *ecore.Package
	name     string
	used     bool // it has an object
	features []*feature
	byName   map[string]*feature
	texts    int // the most pieces of text that stand directly in one of its elements
}

// feature is a name that a class's objects use, for XML attributes or child elements or both.
type feature struct {
	name     string
	key      bool // its name says that it identifies its object
	values   values
	samples  []sample // its first XML attributes
	inTag    bool     // it is met as an XML attribute
	lists    bool     // such an attribute has several tokens
	nils     bool     // it is met with xsi:nil
	notALink bool

	texts, empties, links, objects int    // its child elements, by what they hold
	repeats                        bool   // one object has it twice
	untyped                        *class // the class of its objects that name none
}

// steps tells how paths name a feature.
type steps struct{ indexed, plain bool }

// Files surveys the job's inputs.
func Files(job *load.Job) (*Survey, error) {
	s := &Survey{job: job, documents: syntax.Documents{Job: job}, byName: map[[2]string]*class{}, steps: map[string]*steps{}, origin: -1}
	w := &walker{Survey: s}
	for _, file := range job.Inputs {
		if err := w.walk(file); err != nil {
			return nil, err
		}
	}
	s.judgeSamples()
	return s, nil
}

// HrefIsValue reports whether an element's href is an attribute like any other: a link has a
// fragment, or else nothing beside it.
func HrefIsValue(tag *syntax.Tag, root bool) bool {
	return root || len(tag.Features) > 0 && bytes.IndexByte(tag.Href.Value, '#') < 0
}

type walker struct {
	*Survey
	document *syntax.Document
	scanner  *xmlscan.Scanner
	splitter syntax.Splitter
	open     []frame
	elements int
}

type frame struct {
	class   *class
	feature *feature // that it is a child under; nil for a root
	number  int
	object  bool // it has more than text
	texts   int
	seen    []*feature // those that it has used, unless they are known to repeat
}

func (w *walker) walk(file *load.File) (err error) {
	if w.scanner, err = file.XML(); err != nil {
		return err
	}
	defer w.scanner.Close()
	w.document, w.splitter = w.documents.Add(file), syntax.Splitter{}
	for first := true; ; first = false {
		token, err := w.scanner.Next()
		switch {
		case err != nil:
		case token.Kind == xmlscan.Start && first && syntax.IsWrapper(token.Name):
		case token.Kind == xmlscan.Start:
			err = w.start(token)
		case len(w.open) == 0:
		case token.Kind == xmlscan.Text:
			w.text(token.Text)
		default:
			w.end()
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if w.names > maxNames {
			return file.Errorf(token.Offset, "an inferred schema may have at most %d classes and features; give an .ecore with --schema", maxNames)
		}
	}
}

func (w *walker) start(token *xmlscan.Token) error {
	if syntax.IsAside(token.Name) {
		return w.scanner.Skip()
	}
	tag := w.splitter.Split(token)
	if tag.Href != nil && HrefIsValue(tag, len(w.open) == 0) {
		tag.HrefAsFeature()
	}
	w.elements++
	f := frame{number: w.elements, object: len(w.open) == 0 || tag.Type != nil || tag.Extra() != nil}
	if len(w.open) > 0 {
		owner := &w.open[len(w.open)-1]
		owner.object = true
		f.feature = w.feature(owner, token.Name)
		if tag.Nil {
			f.feature.nils = true
			return w.scanner.Skip()
		}
		if tag.IsLink() {
			f.feature.links++
			w.noteSteps(tag.Link())
			return w.scanner.Skip()
		}
	} else if w.origin < 0 && w.document.File == w.job.Inputs[0] {
		w.origin = token.Offset
	}
	switch {
	case tag.Type != nil:
		f.class = w.class(syntax.TypeName(string(tag.Type.Value), token.Scope))
	case f.feature == nil:
		f.class = w.class(*token.Name)
	default:
		f.class = w.untyped(f.feature, token.Name)
	}
	if tag.ID != nil {
		w.document.AddID(string(tag.ID.Value), syntax.Object(f.number))
	}
	for _, a := range tag.Features {
		feature := w.feature(&f, a.Name)
		if w.attribute(feature, a.Value, token.Scope); feature.key && tag.ID == nil {
			w.document.GuessKey(string(a.Value), syntax.Object(f.number))
		}
	}
	w.open = append(w.open, f)
	return nil
}

func (w *walker) text(text []byte) {
	f := &w.open[len(w.open)-1]
	if word, _ := syntax.Field(text); len(word) > 0 {
		f.texts++
		f.class.texts = max(f.class.texts, f.texts)
	}
	if !f.object {
		f.feature.values.add(text)
		f.texts = max(f.texts, 1)
	}
}

func (w *walker) end() {
	f := w.open[len(w.open)-1]
	w.open = w.open[:len(w.open)-1]
	f.class.used = f.class.used || f.object
	switch {
	case f.feature == nil:
	case f.object:
		f.feature.objects++
	case f.texts > 0:
		f.feature.texts++
	default:
		f.feature.empties++
	}
}

func (s *Survey) class(name xmlscan.Name) *class {
	key := [2]string{name.Space, name.Local}
	if s.byName[key] == nil {
		s.byName[key] = &class{pkg: s.pkg(name), name: name.Local, byName: map[string]*feature{}}
		s.classes = append(s.classes, s.byName[key])
		s.names++
	}
	return s.byName[key]
}

func (s *Survey) pkg(name xmlscan.Name) *ecore.Package {
	for _, p := range s.packages {
		if p.URI == name.Space {
			return p
		}
	}
	p := &ecore.Package{Name: name.Prefix[strings.LastIndexByte(name.Prefix, '.')+1:], Prefix: name.Prefix, URI: name.Space}
	if p.Name == "" {
		p.Name = "model"
	}
	s.packages = append(s.packages, p)
	return p
}

// untyped returns the class for children that name none. It is named after their element.
func (w *walker) untyped(f *feature, element *xmlscan.Name) *class {
	if f.untyped == nil {
		owner := w.open[len(w.open)-1].class.pkg
		f.untyped = w.class(xmlscan.Name{Space: owner.URI, Prefix: owner.Prefix, Local: mapping.Capitalise(element.Local)})
	}
	return f.untyped
}

func (s *Survey) feature(owner *frame, name *xmlscan.Name) *feature {
	c, key := owner.class, name.String()
	f := c.byName[key]
	if f == nil {
		f = &feature{name: key, key: isKey(key)}
		c.byName[key], c.features = f, append(c.features, f)
		s.names++
		s.notePrefix(name)
	}
	if !f.repeats {
		f.repeats = slices.Contains(owner.seen, f)
		owner.seen = append(owner.seen, f)
	}
	return f
}

func (s *Survey) notePrefix(name *xmlscan.Name) {
	if name.Prefix == "" || name.Prefix == "xml" || name.Space == "" {
		return
	}
	for _, known := range s.prefixes {
		if known[0] == name.Prefix {
			return
		}
	}
	s.prefixes = append(s.prefixes, [2]string{name.Prefix, name.Space})
}
