package infer

import (
	"bytes"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
)

// The samples of an attribute decide whether it is tried as a reference. Reading the model then
// tests the guess on all of its values.
const maxSamples = 32

type sample struct {
	token, class string
	document     *syntax.Document
}

// isKey reports whether an attribute's name says that it identifies its object.
func isKey(name string) bool {
	return slices.ContainsFunc([]string{"id", "xmi.id", "uuid", "guid", "identifier"}, func(key string) bool { return strings.EqualFold(name, key) })
}

func (w *walker) attribute(f *feature, text []byte, scope *xmlscan.Scope) {
	f.inTag = true
	f.values.add(text)
	if f.key {
		return
	}
	w.noteSteps(text)
	_, rest := syntax.Field(text)
	if second, _ := syntax.Field(rest); len(f.samples) == maxSamples && (f.lists || len(second) == 0) {
		return
	}
	tokens := 0
	for token, class := range syntax.Tokens(string(text), scope) {
		if tokens++; len(f.samples) < maxSamples {
			f.samples = append(f.samples, sample{strings.Clone(token), strings.Clone(class), w.document})
		}
	}
	f.lists = f.lists || tokens > 1
}

// noteSteps learns from paths which features are lists, as EMF writes @a.0 for those and @a for others.
func (s *Survey) noteSteps(text []byte) {
	for {
		_, rest, found := bytes.Cut(text, []byte("/@"))
		if !found {
			return
		}
		end := bytes.IndexAny(rest, "/[ ")
		if end < 0 {
			end = len(rest)
		}
		name, index := syntax.CutIndex(string(rest[:end]))
		text = rest[end:]
		if s.steps[name] == nil {
			if len(s.steps) == maxNames {
				continue
			}
			s.steps[name] = &steps{}
		}
		if index >= 0 || bytes.HasPrefix(text, []byte("[")) {
			s.steps[name].indexed = true
		} else {
			s.steps[name].plain = true
		}
	}
}

// judgeSamples rules out the attributes that do not look like references.
func (s *Survey) judgeSamples() {
	plain := map[string]bool{"name": true} // the names that hold plain values in some class
	for _, c := range s.classes {
		for _, f := range c.features {
			if f.notALink = !s.looksLikeLinks(f); f.notALink && len(f.samples) > 0 {
				plain[f.name] = true
			}
		}
	}
	for _, c := range s.classes {
		for _, f := range c.features {
			f.notALink = f.notALink || plain[f.name] && f.links == 0 && (f.name == "name" || onlyByChance(f.samples))
		}
	}
}

func (s *Survey) looksLikeLinks(f *feature) bool {
	if f.objects > 0 || f.texts > 0 {
		return false
	}
	hits, misses := f.links, 0
	for _, sample := range f.samples {
		document, fragment := s.documents.Locate(sample.document, sample.token)
		switch {
		case document == nil && (sample.class != "" || strings.HasPrefix(fragment, "/")):
			hits++
		case document == nil: // it may as well be the address of a web page
		case strings.HasPrefix(fragment, "/") || document.ByID(fragment, 0) != 0:
			hits++
		default:
			misses++
		}
	}
	return hits > misses
}

// onlyByChance reports whether all tokens are such as plain values often are: numbers, and a slash.
func onlyByChance(samples []sample) bool {
	for _, sample := range samples {
		if sample.token != "/" && strings.Trim(sample.token, "0123456789") != "" {
			return false
		}
	}
	return true
}

// KeepAsText takes back the guess that features of the latest Metamodel are references.
func (s *Survey) KeepAsText(features []*ecore.Feature) {
	for _, f := range features {
		s.guessed[f].notALink = true
	}
}
