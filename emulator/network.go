package emulator

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/clock"
	"github.com/ehnet/ehnet/fusioncenter"
	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/event"
	"github.com/ehnet/ehnet/internal/record"
	"github.com/ehnet/ehnet/internal/tally"
	"github.com/ehnet/ehnet/random"
	"github.com/ehnet/ehnet/sensor"
	"github.com/ehnet/ehnet/trace"
)

// A network is the actors of one run, wired to one clock.
type network struct {
	*plan
	clock    *air.Clock
	recorder *record.Recorder
	tally    *tally.Tally // the recorder's
	members  []uint16     // the cohort of each id, if there are several
	months   months
	gauges   []gauge // by cohort
	center   *fusioncenter.Actor
	sensors  []sensor.Actor // sensors[i] has id i+1
	designs  []*sensor.Design
	channel  *channel.Actor
	schedule schedule
	firmware firmware
	state    atomic.Int32 // for the watchdog
}

// newNetwork keeps building at the node whose turn it is.
func newNetwork(p *plan, writer trace.Writer, building *atomic.Int64) (_ *network, err error) {
	s := p.scenario
	defer catchSetupFault(s, building, &err)
	n := &network{plan: p, clock: clock.New[air.Message](s.Timing.Clock())}
	mac, backlog, err := p.newCenter()
	if err != nil {
		return nil, err
	}
	if n.schedule, err = newSchedule(p); err != nil {
		return nil, err
	}
	if n.firmware, err = p.loadFirmware(); err != nil {
		return nil, err
	}

	key := func(node int) random.Key { return random.NewKey(s.Seed, s.Replication, node) }
	n.recorder = record.New(n.clock, p.spec, p.legend().Counted(s.Sensors.Count, n.cohortOf), eventWriter(writer))
	n.tally, n.months.start = &n.recorder.Tally, p.start()
	n.tally.Focus = p.whatIf.Sensor
	n.center = fusioncenter.NewActor(mac, backlog, key(air.Center), p.spec, n.clock, n.recorder)
	n.channel = channel.NewActor(s.Receiver(), p.spec, n.clock, n.recorder)
	n.sensors = make([]sensor.Actor, s.Sensors.Count)
	if len(p.cohorts) > 1 {
		n.members = make([]uint16, s.Sensors.Count+1)
	}
	for i, c := range p.cohorts {
		design := n.sensorDesign(c)
		n.designs = append(n.designs, design)
		for id := range each(c.IDs) {
			building.Store(int64(id))
			n.sensors[id-1].Init(design, id, key(id))
			if n.sensors[id-1].SetFault(false, p.harvestScale(id)); n.members != nil {
				n.members[id] = uint16(i)
			}
		}
	}
	return n, nil
}

func eventWriter(writer trace.Writer) func(*event.Event) error {
	if writer == nil {
		return nil
	}
	return func(e *event.Event) error { return writer.Write((*trace.Event)(e)) }
}

func (n *network) cohortOf(id int) int {
	if n.members == nil {
		return 0
	}
	return int(n.members[id])
}

// actors lists them by id.
func (n *network) actors() []clock.Actor[air.Message] {
	actors := append(make([]clock.Actor[air.Message], 0, len(n.sensors)+2), n.center)
	for i := range n.sensors {
		actors = append(actors, &n.sensors[i])
	}
	return append(actors, n.channel)
}

// run plays rounds until the last, a failure, or the end of the context.
func (n *network) run(ctx context.Context, options Options) error {
	n.spec.Medium.AutoAnswer = options.Engine == clock.Inline && !n.spec.Medium.Watched
	n.clock.Start(options.Engine, n.actors())
	defer n.clock.Stop()

	s := n.scenario
	for n.clock.Round() < s.Warmup+s.Rounds && ctx.Err() == nil {
		if n.scale.Physical() && float64(n.clock.NextRoundStart()/s.Timing.Clock().Round) > n.mostRounds {
			return errors.New("the rounds last so much longer than 60s that the energy totals could overflow; set timing.round")
		}
		n.applyFaults(n.clock.Round() + 1)
		n.recorder.BeginRound()
		if err := cmp.Or(n.playRound(), n.recorder.Err()); err != nil {
			return err
		}
		n.tally.EndRound(n.clock.NextRoundStart())
		if n.clock.Round() > s.Warmup {
			n.months.add(n.tally, n.clock.RoundStart(), s.Sensors.Count)
			n.readGauges()
		} else if n.clock.Round() == s.Warmup {
			n.endWarmup()
		}
		if options.OnRound != nil {
			if err := options.OnRound(n.round()); err != nil {
				return err
			}
		}
	}
	if n.clock.Round() < s.Warmup {
		n.endWarmup()
	}
	return nil
}

func (n *network) endWarmup() {
	n.tally.Restart()
	for i := range n.sensors {
		n.sensors[i].Store().ReopenLedger()
	}
}
