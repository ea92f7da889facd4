package syntax

import (
	"cmp"
	"iter"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// Link is one value of a reference, as a file gives it.
type Link struct {
	Owner, Target Object // the target is 0 until it is known
	Feature       int32
	Part          bool // the reference is a containment
	Nested        bool // the target's element stands within the owner's
}

// Model tells a Finder what it needs to know about objects.
type Model interface {
	// Feature returns the number that Links have for the object's reference of that name.
	Feature(o Object, name string) (int32, bool)
	// Texts returns the values of the object's attribute of that name, as a file would have them.
	Texts(o Object, name string) []string
	// Canonical returns a value of that attribute as Texts would spell it.
	Canonical(o Object, name, text string) string
}

// Finder follows fragments through a model's links.
type Finder struct {
	model   Model
	links   []Link
	byOwner Groups // each group by feature, then in the file's order
	named   map[Object]map[string][]Object
	keyed   map[keyedList]map[string]Object
}

type keyedList struct {
	owner   Object
	feature int32
	keys    string
}

// NewFinder indexes the links of the objects from 1 to last. Targets may be filled in afterwards.
func NewFinder(model Model, links []Link, last Object) *Finder {
	f := &Finder{model: model, links: links, named: map[Object]map[string][]Object{}, keyed: map[keyedList]map[string]Object{}}
	f.byOwner = Group(len(links), int(last)+1, func(i int) int { return int(links[i].Owner) })
	byFeature := func(a, b int32) int {
		return cmp.Or(cmp.Compare(links[a].Feature, links[b].Feature), cmp.Compare(a, b))
	}
	for group := range f.byOwner.All() {
		slices.SortFunc(group, byFeature)
	}
	return f
}

// Lists yields, for each object and each of its references, the indexes of its links in order.
func (f *Finder) Lists() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for group := range f.byOwner.All() {
			for len(group) > 0 {
				n := f.before(group, f.links[group[0]].Feature+1)
				if !yield(group[:n]) {
					return
				}
				group = group[n:]
			}
		}
	}
}

// before counts the links of a group whose feature is below the given one.
func (f *Finder) before(group []int32, feature int32) int {
	return sort.Search(len(group), func(i int) bool { return f.links[group[i]].Feature >= feature })
}

func (f *Finder) list(owner Object, feature int32) []int32 {
	group := f.byOwner.Of(int(owner))
	return group[f.before(group, feature):f.before(group, feature+1)]
}

// Find returns the object that a fragment names in a document, or 0.
func (f *Finder) Find(d *Document, fragment string) Object {
	if path, ok := strings.CutPrefix(fragment, "/"); ok {
		if o := f.follow(d, path); o != 0 {
			return o
		}
	}
	if o := d.ByID(fragment, 0); o != 0 {
		return o
	}
	// UML tools add a hint for people to an id, as in _a1?Shop/Order?.
	if id, hint, _ := strings.Cut(fragment, "?"); strings.HasSuffix(hint, "?") {
		fragment = id
	}
	return d.ByID(Unescape(fragment), 0)
}

func (f *Finder) follow(d *Document, path string) Object {
	root, path, _ := strings.Cut(path, "/")
	if next, rest, _ := strings.Cut(path, "/"); root == "" && isIndex(next) {
		root, path = next, rest // //0/@a, as some tools other than EMF write
	}
	index, err := strconv.Atoi(cmp.Or(root, "0"))
	if err != nil || index < 0 || index >= len(d.Roots) {
		return 0
	}
	return f.Below(d.Roots[index], path)
}

// Below returns the object that the steps of a path lead to from o, or 0.
func (f *Finder) Below(o Object, path string) Object {
	for o != 0 && path != "" {
		var step string
		step, path, _ = strings.Cut(path, "/")
		if feature, ok := strings.CutPrefix(step, "@"); ok {
			o = f.byFeature(o, feature)
		} else if part := f.byName(o, step); part != 0 {
			o = part
		} else {
			o = f.byFeature(o, step)
		}
	}
	return o
}

func isIndex(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// CutIndex splits a step such as "items.3". The index is -1 if there is none.
func CutIndex(step string) (name string, index int) {
	if dot := strings.LastIndexByte(step, '.'); dot >= 0 {
		if index, err := strconv.Atoi(step[dot+1:]); err == nil && index >= 0 {
			return step[:dot], index
		}
	}
	return step, -1
}

func (f *Finder) byFeature(owner Object, step string) Object {
	name, predicate, keyed := strings.Cut(step, "[")
	index := -1
	if !keyed {
		name, index = CutIndex(step)
	}
	feature, ok := f.model.Feature(owner, name)
	if !ok {
		return 0
	}
	switch list := f.list(owner, feature); {
	case keyed:
		return f.byKeys(owner, feature, predicate)
	case index < 0 && len(list) != 1 || index >= len(list):
		return 0
	default:
		return f.links[list[max(index, 0)]].Target
	}
}

// byName takes a step as Ecore's own elements have them: a name, or an annotation's source between
// percent signs, and after a dot how many earlier parts share it.
func (f *Finder) byName(owner Object, step string) Object {
	parts, ok := f.named[owner]
	if !ok {
		parts = map[string][]Object{}
		for _, i := range f.byOwner.Of(int(owner)) {
			if link := f.links[i]; link.Part && link.Target != 0 {
				name := f.nameOf(link.Target)
				parts[name] = append(parts[name], link.Target)
			}
		}
		delete(parts, "")
		f.named[owner] = parts
	}
	if name, index := CutIndex(step); index >= 0 && index < len(parts[unescapeName(name)]) {
		return parts[unescapeName(name)][index]
	}
	if namesakes := parts[unescapeName(step)]; len(namesakes) > 0 {
		return namesakes[0]
	}
	return 0
}

func (f *Finder) nameOf(o Object) string {
	if name := f.model.Texts(o, "name"); len(name) == 1 {
		return name[0]
	}
	if source := f.model.Texts(o, "source"); len(source) == 1 {
		return "%" + source[0] + "%"
	}
	return ""
}

func unescapeName(name string) string {
	if n := len(name); n >= 2 && name[0] == '%' && name[n-1] == '%' {
		return "%" + Unescape(name[1:n-1]) + "%"
	}
	return Unescape(name)
}

// byKeys finds the first item of a list that fits a predicate such as name='x',n='2'].
func (f *Finder) byKeys(owner Object, feature int32, predicate string) Object {
	keys, texts, ok := parsePredicate(predicate)
	candidates := f.list(owner, feature)
	if !ok || len(candidates) == 0 {
		return 0
	}
	var wanted []byte
	for i, key := range keys {
		if sample := f.links[candidates[0]].Target; sample != 0 {
			for j, text := range texts[i] {
				texts[i][j] = f.model.Canonical(sample, key, text)
			}
		}
		wanted = appendKey(wanted, texts[i])
	}
	list := keyedList{owner, feature, strings.Join(keys, ",")}
	items, known := f.keyed[list]
	if !known {
		items = map[string]Object{}
		for _, i := range slices.Backward(candidates) {
			if item := f.links[i].Target; item != 0 {
				var values []byte
				for _, key := range keys {
					values = appendKey(values, f.model.Texts(item, key))
				}
				items[string(values)] = item
			}
		}
		f.keyed[list] = items
	}
	return items[string(wanted)]
}

func appendKey(key []byte, texts []string) []byte {
	for _, text := range texts {
		key = strconv.AppendQuote(key, text)
	}
	return append(key, ',')
}

// parsePredicate reads keys whose values are each null, a quoted text, or a list of those.
func parsePredicate(text string) (keys []string, values [][]string, ok bool) {
	for text != "]" {
		key, rest, found := strings.Cut(strings.TrimPrefix(text, ","), "=")
		if !found {
			return nil, nil, false
		}
		var texts []string
		if items, isList := strings.CutPrefix(rest, "["); isList {
			for ok = true; ok && !strings.HasPrefix(items, "]"); {
				texts, items, ok = cutKeyValue(texts, strings.TrimPrefix(items, ","))
			}
			text = strings.TrimPrefix(items, "]")
		} else {
			texts, text, ok = cutKeyValue(nil, rest)
		}
		if !ok {
			return nil, nil, false
		}
		keys, values = append(keys, key), append(values, texts)
	}
	return keys, values, ok
}

func cutKeyValue(texts []string, text string) (_ []string, rest string, ok bool) {
	if rest, ok := strings.CutPrefix(text, "null"); ok {
		return texts, rest, true
	}
	if text == "" || text[0] != '\'' && text[0] != '"' {
		return nil, "", false
	}
	value, rest, ok := strings.Cut(text[1:], text[:1])
	return append(texts, Unescape(value)), rest, ok
}
