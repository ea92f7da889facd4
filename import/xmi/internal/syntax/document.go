package syntax

import (
	"net/url"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/import/internal/load"
)

// Object numbers the objects of a model. They count from 1 in the order of their start tags.
type Object int32

// Document is where the fragments that point into one file start from.
type Document struct {
	File  *load.File
	Roots []Object
	Keys  IDTable // by the value of an ID attribute

	ids       IDTable             // by xmi:id, one that has it
	twins     map[Object][]Object // by that one, all in order, if there are several
	ambiguous map[string]bool     // the guessed keys that several objects have
}

// AddID gives an object its xmi:id, and reports whether it is the first to be given it.
func (d *Document) AddID(id string, o Object) (unique bool) {
	known := d.ids.Put(id, o)
	if known == 0 {
		return true
	}
	if d.twins == nil {
		d.twins = map[Object][]Object{}
	}
	if d.twins[known] == nil {
		d.twins[known] = []Object{known}
	}
	at, _ := slices.BinarySearch(d.twins[known], o)
	d.twins[known] = slices.Insert(d.twins[known], at, o)
	return false
}

// GuessKey takes a value for that of an ID attribute, unless another object has it too.
func (d *Document) GuessKey(key string, o Object) {
	if earlier := d.Keys.Put(key, o); earlier != 0 && earlier != o {
		if d.ambiguous == nil {
			d.ambiguous = map[string]bool{}
		}
		d.ambiguous[strings.Clone(key)] = true
	}
}

// ByID returns the object with that xmi:id, else the one with that ID attribute, else 0. Of several
// with one xmi:id it is, as in EMF, the last before the object that asks, else the last of all.
func (d *Document) ByID(id string, asker Object) Object {
	known := d.ids.Get(id)
	if known == 0 {
		if d.ambiguous[id] {
			return 0
		}
		return d.Keys.Get(id)
	}
	twins := d.twins[known]
	if len(twins) == 0 {
		return known
	}
	if before, _ := slices.BinarySearch(twins, asker); before > 0 {
		return twins[before-1]
	}
	return twins[len(twins)-1]
}

// Documents are the files that form one model.
type Documents struct {
	Job     *load.Job
	byFile  map[*load.File]*Document
	located map[reference]*Document
}

type reference struct {
	from *Document
	uri  string
}

// Add starts the document of a file.
func (ds *Documents) Add(file *load.File) *Document {
	if ds.byFile == nil {
		ds.byFile, ds.located = map[*load.File]*Document{}, map[reference]*Document{}
	}
	ds.byFile[file] = &Document{File: file}
	return ds.byFile[file]
}

// Locate returns the document that a token of a reference points into, or nil if it is none of
// these, and the fragment. All documents must have been added.
func (ds *Documents) Locate(from *Document, token string) (d *Document, fragment string) {
	uri, fragment, found := strings.Cut(token, "#")
	if !found {
		return from, token
	}
	if uri == "" {
		return from, fragment
	}
	d, known := ds.located[reference{from, uri}]
	if !known {
		d = ds.byFile[ds.Job.Linked(from.File, uri)]
		ds.located[reference{from, uri}] = d
	}
	return d, fragment
}

// Unescape undoes percent-encoding, and leaves text that is not so encoded as it is.
func Unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}
