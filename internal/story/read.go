package story

import (
	"maps"
	"math"

	"github.com/ehnet/ehnet/trace"
)

// ReadRounds returns the rounds from first to last, as far as the trace goes,
// and reads on until each of their readings has met its fate. If only is a
// sensor, they hold just what is needed for that sensor's stories.
func ReadRounds(r *trace.Reader, setup *Setup, first, last int64, only int) ([]*Round, error) {
	return (&pass{setup: setup, first: first, last: last, only: only, followsReadings: true}).read(r)
}

// ReadFrames is ReadRounds without the stories, and so reads no further than the last round.
func ReadFrames(r *trace.Reader, setup *Setup, first, last int64) ([]*Round, error) {
	return (&pass{setup: setup, first: first, last: last}).read(r)
}

func (p *pass) read(r *trace.Reader) ([]*Round, error) {
	p.waiting = map[int][]*life{}
	upgrade := p.setup.NewUpgrade()
	for e, err := range r.Events(trace.Filter{Rounds: trace.Ranges{{First: p.first, Last: math.MaxInt64}}}) {
		if err != nil {
			return nil, err
		}
		if p.open == nil || e.Round > p.open.Number {
			if p.turnTo(e.Round); e.Round > p.last && len(p.waiting) == 0 {
				return p.rounds, nil
			}
		}
		upgrade.Apply(e)
		p.open.add(e)
	}
	footer := r.Footer()
	if footer != nil && (p.open == nil || footer.Round > p.open.Number) {
		p.turnTo(footer.Round)
	}
	p.closeRound(footer != nil && footer.Error == "")
	p.update(func(l *life) bool {
		l.fate = Pending // a round that the trace stops in would have ended the wait
		return false
	})
	return p.rounds, nil
}

// A pass is one reading of a trace.
type pass struct {
	setup       *Setup
	first, last int64
	only        int

	followsReadings bool

	rounds  []*Round
	open    *Round
	waiting map[int][]*life // by sensor: the readings of those rounds that have no fate yet
}

func (p *pass) turnTo(number int64) {
	p.closeRound(true)
	for next := p.first + int64(len(p.rounds)); next <= min(number, p.last); next++ {
		p.open = p.newRound(next)
		p.open.Whole = next < number // it had no event
		p.rounds = append(p.rounds, p.open)
	}
	if number > p.last || number < p.first {
		p.open = p.newRound(number)
	}
	p.update(func(l *life) bool { return l.idleUntil(number, p.setup) })
}

func (p *pass) newRound(number int64) *Round {
	r := &Round{Number: number, Frames: []*Frame{}, CenterDown: p.setup.isOffline(0, number), setup: p.setup, sensors: map[int]*sensorRound{}}
	switch {
	case number > p.last:
		r.follows = func(node int) bool { return p.waiting[node] != nil }
	case p.only > 0:
		r.follows = func(node int) bool { return node == p.only }
	}
	return r
}

func (p *pass) closeRound(isOver bool) {
	r := p.open
	if r == nil {
		return
	}
	r.Whole, r.slots = isOver && r.kept < maxRoundEvents, nil
	for node, sensor := range r.sensors {
		if p.followsReadings && r.Number <= p.last && node > 0 {
			sensor.life = newLife(r, node)
			p.waiting[node] = append(p.waiting[node], sensor.life)
		}
	}
	p.update(func(l *life) bool { return l.live(r) })
}

// update drops the readings that a step has finished with.
func (p *pass) update(step func(*life) (goesOn bool)) {
	for node, lives := range p.waiting {
		kept := lives[:0]
		for _, l := range lives {
			if step(l) {
				kept = append(kept, l)
			}
		}
		p.waiting[node] = kept
	}
	maps.DeleteFunc(p.waiting, func(_ int, lives []*life) bool { return len(lives) == 0 })
}
