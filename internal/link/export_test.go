package link

import (
	"bytes"
	"context"
	"io"
	"time"
)

// Replay returns a program that says those bytes, whatever it is told.
func Replay(said []byte) (Programs, error) {
	p := &Program{written: "replay", peer: replay(said)}
	return Programs{p}, p.meet(context.Background())
}

type replay []byte

func (replay) identity() []string { return nil }
func (replay) files() []string    { return nil }

func (r replay) open() (wire, error) { return replaying{bytes.NewReader(r), io.Discard}, nil }

type replaying struct {
	io.Reader
	io.Writer
}

func (replaying) whyEnded() string    { return "ended" }
func (replaying) close(time.Duration) {}
