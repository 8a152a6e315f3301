package link

import (
	"bytes"
	"encoding/hex"
	"strconv"
	"strings"
)

// A line is one from the program, which is read word by word.
type line struct {
	from        *conn
	whole, rest []byte
}

func (l *line) next() (word []byte) {
	word, l.rest, _ = bytes.Cut(bytes.TrimLeft(l.rest, " "), []byte(" "))
	return word
}

func (l *line) refuse(why string) { l.from.failf("sent the line %.80q, %s", l.whole, why) }

// need refuses the line unless a word of it is of that kind.
func (l *line) need(ok bool, word []byte, kind string) {
	if !ok && len(word) == 0 {
		l.refuse("which ends where " + kind + " is due")
	} else if !ok {
		l.refuse("in which " + strconv.Quote(string(word[:min(len(word), 40)])) + " is not " + kind)
	}
}

func (l *line) word() string {
	word := l.next()
	l.need(len(word) > 0, word, "a word")
	return string(word)
}

func (l *line) number() int64 {
	word := l.next()
	n, err := strconv.ParseInt(string(word), 10, 64)
	l.need(err == nil, word, "a whole number")
	return n
}

func (l *line) int() int {
	word := l.next()
	n, err := strconv.ParseInt(string(word), 10, 32)
	l.need(err == nil, word, "a whole number of 32 bits")
	return int(n)
}

func (l *line) hex() uint64 {
	word := l.next()
	n, err := strconv.ParseUint(string(word), 16, 64)
	l.need(err == nil, word, "a payload of 64 bits in hexadecimal")
	return n
}

func (l *line) float() float64 {
	word := l.next()
	x, err := strconv.ParseFloat(string(word), 64)
	l.need(err == nil && x-x == 0, word, "a finite number")
	return x
}

func (l *line) flag() bool {
	word := l.next()
	l.need(string(word) == "0" || string(word) == "1", word, "0 or 1")
	return word[0] == '1'
}

func (l *line) bytes() []byte {
	word := l.next()
	if string(word) == "-" {
		return nil
	}
	data, err := hex.AppendDecode(nil, word)
	l.need(err == nil && len(word) > 0, word, "bytes in hexadecimal")
	return data
}

// text returns all that is left.
func (l *line) text() string {
	text := strings.ToValidUTF8(string(l.rest), "\ufffd")
	l.rest = nil
	return text
}

// finish refuses a line that has more words than were read.
func (l *line) finish() {
	if len(l.next()) > 0 {
		l.refuse("which has too many words")
	}
}
