package xmi

import (
	"slices"
	"strings"

	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/xmlscan"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
)

// mention is the text of a reference, put aside until all objects are known. Each of its tokens has
// a place in model.links already, so that a list keeps its order however its items are written.
type mention struct {
	text   string // of an element: its xsi:type, a space, and its target
	scope  *xmlscan.Scope
	offset int64
	first  int32 // in model.links
	form   form
}

type form uint8

const (
	inAttribute form = iota
	inHref
	inIDRef
)

// maxWords is how many tokens are tried together as one id with spaces in it.
const maxWords = 16

func (r *reader) mentionAttribute(owner syntax.Object, ref *reference, a *xmlscan.Attr, scope *xmlscan.Scope) {
	m := mention{text: r.texts.keep(a.Value), scope: scope, offset: a.Offset, first: int32(len(r.links))}
	for range syntax.Tokens(m.text, scope) {
		r.links = append(r.links, syntax.Link{Owner: owner, Feature: ref.number, Part: ref.Containment})
	}
	if len(r.links) > int(m.first) {
		r.mentions.add(m)
	}
}

func (r *reader) mentionElement(owner syntax.Object, ref *reference, token *xmlscan.Token, tag *syntax.Tag) {
	m := mention{scope: token.Scope, offset: token.Offset, first: int32(len(r.links)), form: inHref}
	if tag.Href == nil {
		m.form = inIDRef
	}
	var class []byte
	if tag.Type != nil {
		class, _ = syntax.Field(tag.Type.Value)
	}
	m.text = r.texts.keep(slices.Concat(class, []byte{' '}, tag.Link()))
	r.links = append(r.links, syntax.Link{Owner: owner, Feature: ref.number, Part: ref.Containment})
	r.mentions.add(m)
	if len(tag.Features) > 0 {
		r.warn(tag.Features[0].Offset, "<%s> stands for a link, so its attribute %s is left out", token.Name, tag.Features[0].Name)
	}
}

// resolver gives the links their targets.
type resolver struct {
	*model
	tokens  []token
	proxies map[int32]ecore.Proxy // by link
	first   *mention              // of those that hold a proxy
	tallies map[*reference]*tally // for references that were only guessed
	keyed   map[*ecore.Class]bool // the inferred classes that some token names by an ID attribute
}

type token struct{ text, class string }

// tally counts the tokens in a reference's XML attributes that point into the imported files.
type tally struct {
	found, dangling int
	numeric         bool // one that dangles is a number
}

// wrongGuessError stops reading when inferred references turn out to hold plain text.
type wrongGuessError struct{ features []*ecore.Feature }

func (e *wrongGuessError) Error() string { return e.features[0].String() + " is no reference" }

func (m *model) resolve() error {
	m.finder = syntax.NewFinder(m, m.links, m.last())
	r := &resolver{model: m, proxies: map[int32]ecore.Proxy{}, tallies: map[*reference]*tally{}, keyed: map[*ecore.Class]bool{}}
	// Containments come first, as a path may lead through them.
	for _, parts := range []bool{true, false} {
		for i := range m.mentions.len {
			if mention := m.mentions.at(i); m.links[mention.first].Part == parts {
				if err := r.resolveMention(mention); err != nil {
					return err
				}
			}
		}
	}
	if err := r.checkGuesses(); err != nil {
		return err
	}
	if m.meta.Inferred {
		// An export may name objects by an attribute only where the files did.
		for _, f := range m.meta.Features {
			f.ID = f.ID && r.keyed[f.Owner]
		}
	}
	m.mentions = blocks[mention]{}
	return r.settleLists()
}

func (r *resolver) resolveMention(m *mention) error {
	owner := r.links[m.first].Owner
	document := r.documentOf(owner)
	if m.form != inAttribute {
		class, text, _ := strings.Cut(m.text, " ")
		return r.link(m, m.first, token{text, class}, r.find(document, owner, text))
	}
	r.tokens = r.tokens[:0]
	for text, class := range syntax.Tokens(m.text, m.scope) {
		r.tokens = append(r.tokens, token{text, class})
	}
	if len(r.tokens) > 1 && !r.references[r.links[m.first].Feature].IsMany() {
		if target := document.ByID(m.text, owner); target != 0 {
			return r.link(m, m.first, token{text: m.text}, target)
		}
	}
	for i := 0; i < len(r.tokens); {
		t, words := r.tokens[i], 1
		target := r.find(document, owner, t.text)
		if target == 0 && !isExternal(t.text) {
			target, words = r.findPhrase(document, owner, r.tokens[i:])
		}
		// What is left of the form prefix:Class is the type of the id after it.
		if target != 0 || i == len(r.tokens)-1 || !syntax.IsClassName(t.text, m.scope) {
			if err := r.link(m, m.first+int32(i), t, target); err != nil {
				return err
			}
		}
		i += words
	}
	return nil
}

func isExternal(token string) bool { return strings.IndexByte(token, '#') > 0 }

func (r *resolver) find(from *syntax.Document, owner syntax.Object, token string) syntax.Object {
	if id := strings.TrimPrefix(token, "#"); !strings.HasPrefix(id, "/") {
		if target := from.ByID(id, owner); target != 0 {
			return target
		}
	}
	if document, fragment := r.documents.Locate(from, token); document != nil {
		if target := r.finder.Find(document, fragment); target != 0 {
			return target
		}
	}
	return from.ByID(token, owner)
}

// findPhrase looks for a target with spaces in its name, which EMF writes but cannot read.
func (r *resolver) findPhrase(from *syntax.Document, owner syntax.Object, tokens []token) (target syntax.Object, words int) {
	phrase := tokens[0].text
	for i := 1; i < min(len(tokens), maxWords); i++ {
		phrase += " " + tokens[i].text
		if target := r.find(from, owner, phrase); target != 0 {
			return target, i + 1
		}
	}
	return 0, 1
}

// link gives one link its target, which is 0 if the token leads to nothing.
func (r *resolver) link(m *mention, index int32, t token, target syntax.Object) error {
	link := &r.links[index]
	ref := r.references[link.Feature]
	dangling := target == 0 && m.form != inHref && !isExternal(t.text)
	if r.meta.Inferred && m.form == inAttribute && (target != 0 || dangling) {
		r.count(ref, t.text, dangling)
	}
	if r.meta.Inferred && target != 0 && r.documentOf(target).Keys.Get(t.text[strings.IndexByte(t.text, '#')+1:]) == target {
		r.keyed[r.classOf(target).Class] = true
	}
	switch {
	case dangling && !r.meta.Inferred:
		return r.documentOf(link.Owner).File.Errorf(m.offset, "dangling reference: %s points to %q, which is not in the file", ref, t.text)
	case target == 0:
		r.keepProxy(m, index, t)
	case !r.admits(ref, r.classOf(target)):
		return r.documentOf(link.Owner).File.Errorf(m.offset, "%s takes objects of %s, and %q is one of %s", ref, ref.Target.Name, t.text, r.classOf(target).Name)
	}
	link.Target = target
	return r.poll()
}

func (r *resolver) keepProxy(m *mention, index int32, t token) {
	proxy := ecore.Proxy{
		Feature: r.references[r.links[index].Feature].Index, Href: t.text, Type: t.class,
		Inline: m.form == inAttribute, IDRef: m.form == inIDRef,
	}
	if t.class != "" {
		proxy.TypeURI = syntax.TypeName(t.class, m.scope).Space
	}
	r.proxies[index] = proxy
	if r.first == nil || m.first < r.first.first {
		r.first = m
	}
}

func (r *resolver) count(ref *reference, token string, dangling bool) {
	if r.tallies[ref] == nil {
		r.tallies[ref] = &tally{}
	}
	if t := r.tallies[ref]; dangling {
		t.dangling++
		t.numeric = t.numeric || strings.Trim(token, "0123456789.-") == ""
	} else {
		t.found++
	}
}

// checkGuesses lets an inferred reference stand if most of its tokens resolve. Numbers match ids by
// chance, so those must all resolve.
func (r *resolver) checkGuesses() error {
	var wrong []*ecore.Feature
	for _, ref := range r.references {
		if t := r.tallies[ref]; t != nil && (t.numeric || t.dangling >= t.found) {
			wrong = append(wrong, ref.Feature)
		}
	}
	if wrong != nil {
		return &wrongGuessError{wrong}
	}
	return nil
}

// settleLists leaves a single-valued reference its last value, and notes where each proxy stands.
func (r *resolver) settleLists() error {
	r.reportProxies()
	for list := range r.finder.Lists() {
		owner, ref := r.links[list[0]].Owner, r.references[r.links[list[0]].Feature]
		isValue := func(i int32) bool { _, proxy := r.proxies[i]; return proxy || r.links[i].Target != 0 }
		if len(list) > 1 && !ref.IsMany() {
			list = slices.DeleteFunc(slices.Clone(list), func(i int32) bool { return !isValue(i) })
			for ; len(list) > 1; list = list[1:] {
				r.warnAt(owner, "%s holds one link but is given several; the last is kept", ref)
				r.links[list[0]].Target = 0
			}
		}
		position := 0
		for _, i := range list {
			if r.links[i].Target != 0 {
				position++
			} else if proxy, ok := r.proxies[i]; ok {
				proxy.Position = position
				position++
				note := r.note(owner)
				note.Proxies = append(note.Proxies, proxy)
			}
		}
		if err := r.poll(); err != nil {
			return err
		}
	}
	return nil
}

func (r *resolver) reportProxies() {
	if r.first == nil {
		return
	}
	index := r.first.first
	for _, ok := r.proxies[index]; !ok; _, ok = r.proxies[index] {
		index++
	}
	href, file := r.proxies[index].Href, r.documentOf(r.links[index].Owner).File
	advice := ""
	if uri, _, _ := strings.Cut(href, "#"); uri != "" {
		if other := r.job.Linked(file, uri); other != nil && !slices.Contains(r.job.Inputs, other) {
			advice = "; import " + other.Name + " too to resolve it"
		}
	}
	if len(r.proxies) == 1 {
		r.warnings.Add(file, r.first.offset, "1 link is unresolved, and is kept only for export: %s%s", href, advice)
	} else {
		r.warnings.Add(file, r.first.offset, "%d links are unresolved, and are kept only for export; the first is %s%s", len(r.proxies), href, advice)
	}
}
