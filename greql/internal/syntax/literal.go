package syntax

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

func (p *parser) literal() any {
	t := p.peek()
	var value any
	switch {
	case t.Kind == Integer:
		value = p.integer(t)
	case t.Kind == Double:
		value = p.double(t)
	case t.Kind == String:
		value = p.unquote(t, p.escapes)
	case t.Text == "true", t.Text == "false":
		value = t.Text == "true"
	case t.Text == "NaN":
		value = math.NaN()
	case t.Text != "undefined":
		p.failExpected("an expression")
	}
	p.next++
	return value
}

func (p *parser) integer(t *token) int64 {
	digits, base := t.Text, 10
	switch {
	case strings.HasPrefix(digits, "0x"), strings.HasPrefix(digits, "0X"):
		digits, base = digits[2:], 16
	case digits[0] == '0':
		base = 8
	}
	n, err := strconv.ParseInt(digits, base, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		p.fail(t.Start, "the number %.40s does not fit in 64 bits", t.Text)
	case err != nil && base == 8:
		p.fail(t.Start, "%.40s is no number: a leading 0 makes it octal", t.Text)
	case err != nil:
		p.fail(t.Start, "%.40s is no number", t.Text)
	}
	return n
}

// double gives an infinity for a number that is too large, as IEEE 754 rounds it.
func (p *parser) double(t *token) float64 {
	f, err := strconv.ParseFloat(t.Text, 64)
	if errors.Is(err, strconv.ErrSyntax) || strings.Contains(t.Text, "_") {
		p.fail(t.Start, "%.40s is no number", t.Text)
	}
	return f
}

func (p *parser) unquote(t *token, escapes bool) string {
	s := t.Text[1 : len(t.Text)-1]
	if !strings.Contains(s, `\`) {
		return s
	}
	var b strings.Builder
	for i := 0; i < len(s); i++ {
		if s[i] != '\\' {
			b.WriteByte(s[i])
			continue
		}
		i++
		switch control := strings.IndexByte("ntr", s[i]); {
		case escapes && control >= 0:
			b.WriteByte("\n\t\r"[control])
		case escapes && s[i] == 'u':
			r, size := p.unicodeEscape(s[i-1:], t.Start+i)
			b.WriteRune(r)
			i += size - 2
		default:
			b.WriteByte(s[i])
		}
	}
	return b.String()
}

const escapeSize = len(`\u0000`)

// unicodeEscape decodes the \uXXXX, or the surrogate pair of them, with which s starts.
func (p *parser) unicodeEscape(s string, offset int) (r rune, size int) {
	r, ok := codeUnit(s)
	if !ok {
		p.fail(offset, `\u needs four hexadecimal digits`)
	}
	if !utf16.IsSurrogate(r) {
		return r, escapeSize
	}
	low, _ := codeUnit(s[escapeSize:])
	if r = utf16.DecodeRune(r, low); r == utf8.RuneError {
		p.fail(offset, "%s is half of a surrogate pair", s[:escapeSize])
	}
	return r, 2 * escapeSize
}

func codeUnit(s string) (rune, bool) {
	if len(s) < escapeSize || !strings.HasPrefix(s, `\u`) {
		return 0, false
	}
	n, err := strconv.ParseUint(s[2:escapeSize], 16, 16)
	return rune(n), err == nil
}
