package greql

import "github.com/tgdb/tgdb/greql/internal/syntax"

// QueryEnd returns where the query that begins at start ends inside a script: at the first `;` or `<==`
// outside strings and comments, or at len(src). The `;` after an import of the query does not end it.
func QueryEnd(src string, start int) int { return syntax.QueryEnd(src, start) }

// Keywords returns the reserved words, sorted.
func Keywords() []string { return syntax.Keywords() }

// TokenKind classifies a Token.
type TokenKind uint8

// The kinds of token.
const (
	TokenName TokenKind = iota
	TokenKeyword
	TokenNumber
	TokenString
	TokenComment
	TokenOperator
	TokenInvalid
)

// A Token is the stretch of a text from byte Start up to End.
type Token struct {
	Kind       TokenKind
	Start, End int
}

// Tokens splits any text for highlighting. A string or comment that is never closed runs to the end.
func Tokens(src string) []Token {
	kinds := [...]TokenKind{
		syntax.Name: TokenName, syntax.Keyword: TokenKeyword, syntax.Integer: TokenNumber,
		syntax.Double: TokenNumber, syntax.String: TokenString, syntax.Comment: TokenComment,
		syntax.Operator: TokenOperator, syntax.Invalid: TokenInvalid,
	}
	var tokens []Token
	for t := syntax.Next(src, 0); t.Kind != syntax.End; t = syntax.Next(src, t.End) {
		tokens = append(tokens, Token{kinds[t.Kind], t.Start, t.End})
	}
	return tokens
}
