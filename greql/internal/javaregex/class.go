package javaregex

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

// class reads a character class after its "[".
func (t *translator) class() (runeSet, error) {
	if err := t.enter(); err != nil {
		return nil, err
	}
	negated := t.accept("^")
	set, err := t.classUnion(true)
	for err == nil && t.accept("&&") {
		var other runeSet
		if other, err = t.classUnion(false); other != nil {
			set = set.intersect(other)
		}
	}
	if err != nil {
		return nil, err
	}
	t.pos++ // the "]"
	t.depth--
	if negated {
		set = set.complement()
	}
	return set, nil
}

// classUnion reads items up to a "&&" or "]". A "]" that comes first is an item.
func (t *translator) classUnion(first bool) (runeSet, error) {
	var set runeSet
	for ; ; first = false {
		t.skipComments()
		if t.peek() == end {
			return nil, errors.New("missing ]")
		}
		if !first && (t.peek() == ']' || t.peek() == '&' && t.pos+1 < len(t.src) && t.src[t.pos+1] == '&') {
			return set.normalized(), nil
		}
		item, err := t.classItem()
		if err != nil {
			return nil, err
		}
		if set = append(set, item...); len(set) > MaxLength {
			set = set.normalized()
		}
	}
}

func (t *translator) classItem() (runeSet, error) {
	if t.accept("[") {
		return t.class()
	}
	set, low, err := t.classAtom()
	isRange := low != end && t.peek() == '-' && t.pos+1 < len(t.src) && t.src[t.pos+1] != ']' && t.src[t.pos+1] != '['
	if err != nil || !isRange {
		return set, err
	}
	t.pos++
	_, high, err := t.classAtom()
	if err == nil && high < low {
		err = fmt.Errorf("the range that starts at %q runs backwards", low)
	}
	return t.fold(runeSet{{low, max(low, high)}}), err
}

func (t *translator) classAtom() (set runeSet, single rune, err error) {
	r := t.next()
	if r == '\\' {
		return t.escapedSet(t.next())
	}
	return t.fold(runeSet{{r, r}}), r, nil
}

// escapedSet reads the escape that starts with r. If it names one character, that is single; else single is end.
func (t *translator) escapedSet(r rune) (set runeSet, single rune, err error) {
	if !strings.ContainsRune("dDsSwWhHvVpP", r) {
		single, err = t.escapedRune(r)
		return t.fold(runeSet{{single, single}}), single, err
	}
	switch unicode.ToLower(r) {
	case 'd':
		set = t.posixClass("Digit")
	case 's':
		set = t.posixClass("Space")
	case 'w':
		set = t.posixClass("Word")
	case 'h':
		set = spans("\t\t  \u00a0\u00a0\u1680\u1680\u180e\u180e\u2000\u200a\u202f\u202f\u205f\u205f\u3000\u3000")
	case 'v':
		set = spans("\n\r\u0085\u0085\u2028\u2029")
	default:
		set, err = t.property()
	}
	if unicode.IsUpper(r) {
		set = set.complement()
	}
	return set, end, err
}

func (t *translator) escapedRune(r rune) (rune, error) {
	if i := strings.IndexRune("tnrfae", r); i >= 0 {
		return rune("\t\n\r\f\a\x1b"[i]), nil
	}
	switch {
	case r == end || r == 'c' && t.peek() == end:
		return 0, errors.New("it ends inside an escape")
	case r == 'c':
		return t.next() ^ 64, nil
	case r == '0' && t.peek() <= '3':
		return t.number(8, 1, 3)
	case r == '0':
		return t.number(8, 1, 2)
	case r == 'x' && t.accept("{"):
		c, err := t.number(16, 1, 7)
		if err == nil && (!t.accept("}") || c > unicode.MaxRune) {
			return 0, errors.New(`\x{...} names no character`)
		}
		return c, err
	case r == 'x':
		return t.number(16, 2, 2)
	case r == 'u':
		return t.utf16Escape()
	case r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)):
		return 0, fmt.Errorf(`the escape \%c is unknown or not supported`, r)
	}
	return r, nil
}

func (t *translator) utf16Escape() (rune, error) {
	high, err := t.number(16, 4, 4)
	if after := t.pos; err == nil && t.accept(`\u`) {
		low, _ := t.number(16, 4, 4)
		if r := utf16.DecodeRune(high, low); r != unicode.ReplacementChar {
			return r, nil
		}
		t.pos = after
	}
	return high, err
}

func isDigit(r rune, base int) bool {
	_, err := strconv.ParseUint(string(r), base, 8)
	return err == nil
}

func (t *translator) number(base, fewest, most int) (rune, error) {
	start := t.pos
	for t.pos-start < most && isDigit(t.peek(), base) {
		t.pos++
	}
	n, err := strconv.ParseInt(string(t.src[start:t.pos]), base, 32)
	if err != nil || t.pos-start < fewest {
		return 0, errors.New("an escape lacks digits")
	}
	return rune(n), nil
}

// property reads the name after \p.
func (t *translator) property() (set runeSet, err error) {
	name := string(t.next())
	if name == "{" {
		if name, err = t.until('}'); err != nil {
			return nil, err
		}
	}
	if set = t.posixClass(name); set == nil {
		set = unicodeProperty(name)
	}
	if set == nil {
		return nil, fmt.Errorf("the character property %.30q is unknown or not supported", name)
	}
	return t.fold(set), nil
}

// posixClass returns the class of that name, or nil.
func (t *translator) posixClass(name string) runeSet {
	if t.flags&unicodeClasses != 0 {
		if set := unicodeProperty(name); set != nil {
			return set
		}
	}
	for _, class := range [...][2]string{
		{"Lower", "az"}, {"Upper", "AZ"}, {"Alpha", "AZaz"}, {"Digit", "09"}, {"Alnum", "09AZaz"},
		{"Word", "09AZ__az"}, {"XDigit", "09AFaf"}, {"Punct", "!/:@[`{~"}, {"Graph", "!~"}, {"Print", " ~"},
		{"Blank", "\t\t  "}, {"Space", "\t\r  "}, {"Cntrl", "\x00\x1f\x7f\x7f"}, {"ASCII", "\x00\x7f"},
	} {
		if class[0] == name {
			return spans(class[1])
		}
	}
	return nil
}

// unicodeProperty returns the category, script or binary property of that name, or nil.
func unicodeProperty(name string) runeSet {
	for _, prefix := range [...]string{"Is", "java", "script=", "sc=", "general_category=", "gc="} {
		name = strings.TrimPrefix(name, prefix)
	}
	if table := unicode.Categories[name]; table != nil {
		return tables(table)
	}
	switch strings.ToLower(strings.ReplaceAll(name, "_", "")) {
	case "letter":
		return tables(unicode.L)
	case "alphabetic", "alpha":
		return tables(unicode.L, unicode.Nl, unicode.Other_Alphabetic)
	case "lowercase", "lower":
		return tables(unicode.Ll, unicode.Other_Lowercase)
	case "uppercase", "upper":
		return tables(unicode.Lu, unicode.Other_Uppercase)
	case "digit":
		return tables(unicode.Nd)
	case "letterordigit", "alnum":
		return tables(unicode.L, unicode.Nd)
	case "word":
		return tables(unicode.L, unicode.Nl, unicode.M, unicode.Nd, unicode.Pc, unicode.Join_Control)
	case "whitespace", "space":
		return tables(unicode.White_Space)
	case "punctuation", "punct":
		return tables(unicode.P)
	case "control", "cntrl":
		return tables(unicode.Cc)
	case "ideographic":
		return tables(unicode.Ideographic)
	}
	for script, table := range unicode.Scripts {
		if strings.EqualFold(script, name) {
			return tables(table)
		}
	}
	return nil
}

// fold adds the other cases of the set's letters, if the flags ask for it. As
// in Java, (?i) alone concerns ASCII only.
func (t *translator) fold(set runeSet) runeSet {
	if t.flags&ignoreCase == 0 {
		return set
	}
	last := rune(unicode.MaxASCII)
	if t.flags&(unicodeCase|unicodeClasses) != 0 {
		last = rune(unicode.CaseRanges[len(unicode.CaseRanges)-1].Hi)
	}
	folded := set
	for _, s := range set {
		for r := s.low; r <= min(s.high, last); r++ {
			for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
				if other <= last {
					folded = append(folded, span{other, other})
				}
			}
		}
	}
	return folded.normalized()
}
