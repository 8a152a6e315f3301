package link

import (
	"crypto/rand"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"

	"go.bug.st/serial"

	"github.com/ehnet/ehnet/internal/text"
)

// A port is a serial device with a board behind it.
type port struct {
	device string
	baud   int
	nonce  string     // nobody can tell what is on the board, so no other command has its run ids
	inUse  sync.Mutex // runs take turns
}

func parsePort(written string) (p *port, err error) {
	device, baud, hasBaud := strings.Cut(written, "@")
	p = &port{device: device, baud: 115200, nonce: rand.Text()}
	if device == "" {
		return nil, errors.New("name a device, as in serial:/dev/ttyACM0")
	}
	if hasBaud {
		if p.baud, err = strconv.Atoi(baud); err != nil || p.baud < 1 {
			return nil, fmt.Errorf("%s is no baud rate; write as in serial:%s@115200", text.Quote(baud), device)
		}
	}
	return p, nil
}

func (p *port) identity() []string { return []string{p.nonce} }
func (p *port) files() []string    { return nil }

func (p *port) open() (wire, error) {
	p.inUse.Lock()
	opened, err := serial.Open(p.device, &serial.Mode{BaudRate: p.baud})
	if err != nil {
		p.inUse.Unlock()
		return nil, fmt.Errorf("%s cannot be opened: %w", text.Quote(p.device), err)
	}
	_ = opened.ResetInputBuffer() // what this misses, the greeting skips
	return &openPort{opened, p}, nil
}

type openPort struct {
	serial.Port
	port *port
}

func (*openPort) whyEnded() string { return "was disconnected" }

func (o *openPort) close(time.Duration) {
	_ = o.Close() // all that mattered was answered
	o.port.inUse.Unlock()
}
