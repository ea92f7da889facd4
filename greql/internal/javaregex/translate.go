package javaregex

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// flags holds the inline flags in force, a bit for each letter of flagLetters.
type flags uint8

const flagLetters = "idmsuxU"

const (
	ignoreCase flags = 1 << iota
	unixLines
	multiline
	dotAll
	unicodeCase
	comments
	unicodeClasses
)

// translator rewrites a Java pattern. It applies the flags itself and spells
// every class out as ranges, so that both engines read the result alike.
type translator struct {
	src   []rune
	pos   int
	use   Use
	flags flags
	depth int
	names []string // of the capturing groups so far; "" for an unnamed one

	out        []byte
	backtracks bool
	counts     int // the sum of the counts in {n,m}, a measure of the compiled size
}

const end rune = -1

func (t *translator) peek() rune {
	if t.pos >= len(t.src) {
		return end
	}
	return t.src[t.pos]
}

func (t *translator) next() rune {
	r := t.peek()
	if r != end {
		t.pos++
	}
	return r
}

// accept consumes the ASCII text s if it comes next.
func (t *translator) accept(s string) bool {
	for i, r := range s {
		if t.pos+i >= len(t.src) || t.src[t.pos+i] != r {
			return false
		}
	}
	t.pos += len(s)
	return true
}

// until consumes and returns the text before the closing character, and consumes that too.
func (t *translator) until(closing rune) (string, error) {
	n := slices.Index(t.src[t.pos:], closing)
	if n < 0 {
		return "", fmt.Errorf("missing %c", closing)
	}
	t.pos += n + 1
	return string(t.src[t.pos-n-1 : t.pos-1]), nil
}

func (t *translator) emit(s string) { t.out = append(t.out, s...) }

func (t *translator) emitBacktracking(s string) {
	t.backtracks = true
	t.emit(s)
}

func (t *translator) translate() error {
	t.src = expandQuotes(t.src)
	if err := t.alternatives(); err != nil {
		return err
	}
	if t.peek() != end {
		return errors.New("unmatched )")
	}
	return nil
}

// expandQuotes replaces each \Q...\E by its characters, escaped.
func expandQuotes(src []rune) []rune {
	out := make([]rune, 0, len(src))
	quoted := false
	for i := 0; i < len(src); i++ {
		escape := src[i] == '\\' && i+1 < len(src)
		switch {
		case escape && (src[i+1] == 'Q' && !quoted || src[i+1] == 'E' && quoted):
			quoted = !quoted
			i++
		case quoted:
			out = append(out, []rune(fmt.Sprintf(`\x{%x}`, src[i]))...)
		case escape:
			out = append(out, src[i], src[i+1])
			i++
		default:
			out = append(out, src[i])
		}
	}
	return out
}

func (t *translator) skipComments() {
	for t.flags&comments != 0 {
		switch r := t.peek(); {
		case r == '#':
			for r != '\n' && r != end {
				r = t.next()
			}
		case strings.ContainsRune(" \t\n\v\f\r", r):
			t.pos++
		default:
			return
		}
	}
}

// alternatives translates up to the end of the pattern or of the open group.
func (t *translator) alternatives() error {
	for {
		t.skipComments()
		if r := t.peek(); r == end || r == ')' {
			return nil
		}
		if t.accept("|") {
			t.emit("|")
			continue
		}
		start := len(t.out)
		if err := t.atom(); err != nil {
			return err
		}
		if err := t.quantifier(start); err != nil {
			return err
		}
		if len(t.out) > maxTranslation {
			return errors.New("it is too large")
		}
	}
}

func (t *translator) atom() error {
	switch r := t.next(); r {
	case '(':
		return t.group()
	case '[':
		set, err := t.class()
		t.out = set.appendTo(t.out)
		return err
	case '\\':
		return t.escape()
	case '.':
		t.out = t.dot().appendTo(t.out)
	case '^':
		t.lineStart()
	case '$':
		t.lineEnd(t.flags&multiline != 0)
	case '*', '+', '?', '{':
		return fmt.Errorf("%c has nothing to repeat", r)
	default:
		t.out = t.fold(runeSet{{r, r}}).appendTo(t.out)
	}
	return nil
}

// quantifier translates the quantifier, if any, of the atom that starts at out[start].
func (t *translator) quantifier(start int) error {
	if len(t.out) == start { // only flags were set
		return nil
	}
	t.skipComments()
	switch r := t.peek(); r {
	case '*', '+', '?':
		t.emit(string(t.next()))
	case '{':
		t.pos++
		if err := t.count(); err != nil {
			return err
		}
	default:
		return nil
	}
	if t.accept("?") {
		t.emit("?")
	} else if t.accept("+") {
		t.out = slices.Insert(t.out, start, []byte("(?>")...)
		t.emitBacktracking(")")
	}
	return nil
}

func (t *translator) count() error {
	text, err := t.until('}')
	if err != nil {
		return err
	}
	lowText, highText, _ := strings.Cut(text, ",")
	low, err := strconv.ParseUint(lowText, 10, 31)
	high := low
	if err == nil && highText != "" {
		high, err = strconv.ParseUint(highText, 10, 31)
	}
	if err != nil || high < low {
		return fmt.Errorf("{%.20s} is no count of repetitions", text)
	}
	t.counts += int(min(high, MaxLength))
	if strings.HasSuffix(text, ",") {
		t.out = fmt.Appendf(t.out, "{%d,}", low)
	} else {
		t.out = fmt.Appendf(t.out, "{%d,%d}", low, high)
	}
	return nil
}

func (t *translator) enter() error {
	if t.depth++; t.depth > MaxDepth {
		return fmt.Errorf("it is nested deeper than the limit of %d", MaxDepth)
	}
	return nil
}

func (t *translator) group() error {
	outer := t.flags
	hasBody, err := t.openGroup()
	if err != nil || !hasBody {
		return err
	}
	if err := t.enter(); err != nil {
		return err
	}
	if err := t.alternatives(); err != nil {
		return err
	}
	if !t.accept(")") {
		return errors.New("missing )")
	}
	t.emit(")")
	t.depth--
	t.flags = outer
	return nil
}

// openGroup translates what stands between a "(" and the group's body. "(?i)" has none.
func (t *translator) openGroup() (hasBody bool, err error) {
	for _, kind := range [...]string{"?=", "?!", "?<=", "?<!", "?>"} {
		if t.accept(kind) {
			t.emitBacktracking("(" + kind)
			return true, nil
		}
	}
	name := ""
	if t.accept("?<") {
		if name, err = t.until('>'); err != nil {
			return false, err
		}
		if name == "" || slices.Contains(t.names, name) {
			return false, fmt.Errorf("the group name %.20q is empty or taken", name)
		}
	} else if t.accept("?") {
		return t.setFlags()
	}
	t.names = append(t.names, name)
	t.emit("(")
	return true, nil
}

func (t *translator) setFlags() (hasBody bool, err error) {
	on := true
	for {
		r := t.next()
		switch i := strings.IndexRune(flagLetters, r); {
		case r == ')':
			return false, nil
		case r == ':':
			t.emit("(?:")
			return true, nil
		case r == '-' && on:
			on = false
		case r == end:
			return false, errors.New("missing )")
		case i < 0:
			return false, fmt.Errorf("unknown flag %q", r)
		case on:
			t.flags |= 1 << i
		default:
			t.flags &^= 1 << i
		}
	}
}

func (t *translator) terminators() runeSet {
	if t.flags&unixLines != 0 {
		return spans("\n\n")
	}
	return spans("\n\n\r\r\u0085\u0085\u2028\u2029")
}

func (t *translator) dot() runeSet {
	if t.flags&dotAll != 0 {
		return runeSet{}.complement()
	}
	return t.terminators().complement()
}

// outsideCRLF is an assertion that fails between the two characters of one line end.
func (t *translator) outsideCRLF() string {
	if t.flags&unixLines != 0 {
		return ""
	}
	return `(?!(?<=\r)\n)`
}

func (t *translator) lineStart() {
	if t.flags&multiline == 0 {
		t.emit(`(?:\A)`)
		return
	}
	t.emitBacktracking(`(?:(?:\A|(?<=` + string(t.terminators().appendTo(nil)) + `))(?!\z)` + t.outsideCRLF() + `)`)
}

func (t *translator) lineEnd(anyLine bool) {
	terminator := string(t.terminators().appendTo(nil))
	switch {
	case t.use == Matching && t.depth == 0 && (t.peek() == end || t.peek() == '|'):
		t.emit(`(?:\z)`)
	case anyLine:
		t.emitBacktracking(`(?:(?=` + terminator + `|\z)` + t.outsideCRLF() + `)`)
	case t.flags&unixLines != 0:
		t.emitBacktracking(`(?=\n?\z)`)
	default:
		t.emitBacktracking(`(?:(?=(?:\r\n|` + terminator + `)?\z)` + t.outsideCRLF() + `)`)
	}
}

// escape translates what follows a backslash outside a class.
func (t *translator) escape() error {
	switch r := t.next(); {
	case r == 'A' || r == 'z':
		t.emit(`(?:\` + string(r) + `)`)
	case r == 'Z':
		t.lineEnd(false)
	case r == 'b' || r == 'B' || r == 'G':
		t.emitBacktracking(`(?:\` + string(r) + `)`) // regexp's words are ASCII only
	case r == 'R':
		t.emit(`(?:\r\n|[\n-\r\x{85}\x{2028}\x{2029}])`)
	case r == 'k':
		return t.namedReference()
	case '1' <= r && r <= '9':
		n := int(r - '0')
		for isDigit(t.peek(), 10) && n*10+int(t.peek()-'0') <= len(t.names) {
			n = n*10 + int(t.next()-'0')
		}
		t.reference(n)
	default:
		set, _, err := t.escapedSet(r)
		t.out = set.appendTo(t.out)
		return err
	}
	return nil
}

func (t *translator) namedReference() error {
	if !t.accept("<") {
		return errors.New(`\k needs a <name>`)
	}
	name, err := t.until('>')
	if err != nil {
		return err
	}
	i := slices.Index(t.names, name)
	if i < 0 || name == "" {
		return fmt.Errorf("there is no group named %.20q", name)
	}
	t.reference(i + 1)
	return nil
}

func (t *translator) reference(group int) {
	mode := ""
	if t.flags&ignoreCase != 0 {
		mode = "i"
	}
	t.emitBacktracking(fmt.Sprintf(`(?%s:\%d)`, mode, group))
}
