package text

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// Printable escapes what a terminal would obey instead of show.
func Printable(s string) string {
	var out strings.Builder
	for _, r := range s {
		if unicode.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return out.String()
}

const longestQuote = 60

// Shorten cuts a user's text down to a length that fits in a message.
func Shorten(s string) string {
	if utf8.RuneCountInString(s) <= longestQuote {
		return s
	}
	return string([]rune(s)[:longestQuote]) + "..."
}

// Quote returns a user's text as it should stand in a message.
func Quote(s string) string { return strconv.Quote(Shorten(s)) }

// Nearest returns the name that a word most likely misspells, or "".
func Nearest(word string, names []string) string {
	word = strings.ToLower(Shorten(word))
	best, bestDistance := "", max(2, len(word)/3)+1
	for _, name := range names {
		distance := levenshtein.ComputeDistance(word, name)
		if len(word) >= 3 && len(name) >= 3 && (strings.Contains(name, word) || strings.Contains(word, name)) {
			distance = min(distance, 2)
		}
		if distance < bestDistance && distance < len(name) {
			best, bestDistance = name, distance
		}
	}
	return best
}

// Suggest returns the part of a message that offers the nearest name and lists all.
func Suggest(word string, names []string) string {
	allowed := "allowed: " + strings.Join(names, ", ")
	if nearest := Nearest(word, names); nearest != "" {
		return "did you mean " + nearest + "? (" + allowed + ")"
	}
	return allowed
}

// Count returns a number with its thousands set off: 12,345.
func Count[N int | int64](n N) string { return message.NewPrinter(language.English).Sprint(n) }

// Plural returns a count with its noun: 1 round, 2,000 rounds.
func Plural[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Count(n) + " " + noun + "s"
}

// Cell keeps a spreadsheet from taking a user's text for a formula. One that
// splits at semicolons starts a cell after each of those too.
func Cell(s string) string {
	parts := strings.Split(Printable(s), ";")
	for i, part := range parts {
		if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}

// List joins phrases as "a, b and c".
func List(phrases []string) string {
	if last := len(phrases) - 1; last > 0 {
		return strings.Join(phrases[:last], ", ") + " and " + phrases[last]
	}
	return strings.Join(phrases, "")
}
