package source

import "strings"

// longestName bounds the quadratic cost of comparing two names.
const longestName = 200

// Nearest returns the candidate that name is most likely a misspelling of, or
// "" if none is close. Case is ignored, a qualified candidate is also compared
// by its last part, and the first of equally close candidates wins.
func Nearest(name string, candidates []string) string {
	if name == "" || len(name) > longestName {
		return ""
	}
	want := []rune(strings.ToLower(name))
	best, bestDistance := "", min((len(want)+1)/3, 3)+1
	for _, candidate := range candidates {
		if candidate == name || len(candidate) > longestName {
			continue
		}
		lower := strings.ToLower(candidate)
		simple := lower[strings.LastIndexByte(lower, '.')+1:]
		d := min(distance(want, []rune(lower)), distance(want, []rune(simple)))
		if d < bestDistance {
			best, bestDistance = candidate, d
		}
	}
	return best
}

// distance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			replace := old[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
