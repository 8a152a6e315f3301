package sensor

import (
	"sync"

	"github.com/ehnet/ehnet/channel"
	"github.com/ehnet/ehnet/energy"
	"github.com/ehnet/ehnet/random"
)

// Readings, harvests and gains depend on no state. So those of a group are
// drawn some rounds ahead, on another core, where the models are ehnet's own.
type draws struct {
	keys     []random.Key
	activity float64
	settled  *[1 << settledBits]int16 // the harvest by the first bits of its draw, where those settle it
	rayleigh bool
	due      []int32 // scratch space

	now        []draw // by rank
	this, next batch
	drawNext   func() // kept, since making it would allocate
	drawing    sync.WaitGroup
}

type draw struct {
	fading  float64 // 0 if the model must be asked
	harvest int16   // negative if the harvester must be
	due     bool
}

// A batch is the draws of some rounds in a row.
type batch struct {
	first int64
	all   []draw
}

const (
	settledBits = 12
	// batchDraws, over all groups, repay the start of a goroutine and stay in the cache.
	batchDraws = 32768
	// batchRounds keeps a short run of a few sensors from drawing mostly in vain.
	batchRounds = 1024
)

// join returns a new sensor's rank.
func (d *draws) join(key random.Key, harvester energy.Source, members int) int32 {
	var settled *[1 << settledBits]int16
	if source, ok := harvester.(interface {
		Settled() *[1 << settledBits]int16
	}); ok {
		settled = source.Settled()
	}
	if len(d.keys) == 0 {
		d.keys, d.settled = make([]random.Key, 0, members), settled
	} else if d.settled != settled { // a model may give each sensor another source
		d.settled = nil
	}
	d.keys = append(d.keys, key)
	return int32(len(d.keys) - 1)
}

// turnTo makes now the draws of a round. Rounds come in order.
func (d *draws) turnTo(round int64, design *Design) {
	if round == 1 {
		_, d.rayleigh = design.Fading.(channel.Rayleigh)
		size := len(d.keys) * max(1, min(batchDraws/design.Spec.Sensors, batchRounds))
		d.activity, d.due = design.Activity, make([]int32, len(d.keys))
		d.this.all, d.next = make([]draw, size), batch{1, make([]draw, size)}
		d.drawNext = func() { d.fill(); d.drawing.Done() }
		d.fill()
	}
	if round == d.next.first {
		d.drawing.Wait()
		d.this, d.next = d.next, batch{round + int64(len(d.next.all)/len(d.keys)), d.this.all}
		d.drawing.Add(1)
		go d.drawNext()
	}
	d.now = d.this.all[int(round-d.this.first)*len(d.keys):]
}

func (d *draws) fill() {
	for round, all := d.next.first, d.next.all; len(all) > 0; round, all = round+1, all[len(d.keys):] {
		due := d.drawReadings(round, all)
		for i := 0; d.settled != nil && round > 1 && i < len(d.keys); i++ {
			stream := d.keys[i].Stream(random.Harvest, round)
			all[i].harvest = d.settled[stream.Uint64()>>(64-settledBits)]
		}
		for i := 0; d.rayleigh && i < len(due); i++ {
			stream := d.keys[due[i]].Stream(random.Fading, round)
			all[due[i]].fading = channel.Rayleigh{}.Gain(&stream)
		}
	}
}

// drawReadings returns the ranks of those that have one.
func (d *draws) drawReadings(round int64, all []draw) []int32 {
	due, count, activity := d.due, 0, d.activity
	for i, key := range d.keys {
		isDue := activity == 1
		if activity > 0 && activity < 1 {
			stream := key.Stream(random.Reading, round)
			isDue = stream.Chance(activity)
		}
		if all[i], due[count] = (draw{harvest: -1, due: isDue}), int32(i); isDue { // this compiles without a branch
			count++
		}
	}
	return due[:count]
}
