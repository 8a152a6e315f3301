package channel

import (
	"cmp"
	"slices"

	"github.com/ehnet/ehnet/internal/air"
	"github.com/ehnet/ehnet/internal/catalog"
)

// A Receiver says which packets the fusion center can decode. Powers are
// relative to a packet of gain 1.
type Receiver struct {
	Threshold float64 // the least ratio of a packet to all else; above 1
	Capture   bool    // a packet can be decoded despite others
	Noise     float64

	Cancellation Cancellation
	Residual     float64 // the share of a cancelled packet's power that stays
}

// A Cancellation says where a decoded packet is taken out of the signal, so that others may be decoded.
type Cancellation string

// The kinds of cancellation.
const (
	NoCancellation Cancellation = "none"
	InSlot         Cancellation = "slot"
	InFrame        Cancellation = "frame"
)

var _ = catalog.New[Cancellation]("cancellation", "",
	catalog.Entry{Name: string(NoCancellation), Summary: "The paper's: a gateway decodes at most the strongest packet of a slot."},
	catalog.Entry{Name: string(InSlot), Summary: "Each decoded packet is removed, at every gateway, and the next strongest gets its chance."},
	catalog.Entry{Name: string(InFrame), Summary: "So are its copies in the frame's other slots, earlier ones too. Answers then wait for the frame's end."},
)

// decodes is the paper's equation (1), with noise.
func (r *Receiver) decodes(gain, others, noise float64) bool {
	return gain >= r.Threshold*(others+noise) && (r.Capture || others == 0)
}

// A mix is one slot at one gateway. The threshold is above 1, so only its strongest packet can pass.
type mix struct {
	strongest int     // an index in the slot
	best      float64 // its gain, or 0 if all are cancelled
	others    float64 // the power of the rest
	residue   float64 // of those that are cancelled
}

// gateways is the fusion center's receivers.
type gateways struct {
	Receiver
	cancels bool
	apart   bool // packets do not interfere
	medium  *air.Medium
	mixes   []mix // of the slot last explained
}

func (r *gateways) gain(s *air.Signal, gateway int) float64 {
	if gateway == 0 {
		return s.Gain
	}
	return r.medium.Gains[int(s.Gains)+gateway-1]
}

func (r *gateways) mix(slot []air.Signal, gateway int) (m mix) {
	for i := range slot {
		if gain := r.gain(&slot[i], gateway); slot[i].Removed {
			m.residue += r.Residual * gain
		} else if gain > m.best {
			m.strongest, m.others, m.best = i, m.others+m.best, gain
		} else {
			m.others += gain
		}
	}
	return m
}

// decode appends the indexes of the packets that it decodes from the signals
// first to end of one slot, in the order in which it does: none, one or several.
func (r *gateways) decode(decoded []int32, first, end int32, noise float64) []int32 {
	if r.apart {
		return r.decodeApart(decoded, first, end, noise)
	}
	slot := r.medium.Signals[first:end]
	for again := true; again; {
		again = false
		for gateway := range r.mixes {
			m := r.mix(slot, gateway)
			if m.best == 0 || !r.decodes(m.best, m.others, noise+m.residue) {
				continue
			}
			s := &slot[m.strongest]
			if s.Result&air.Decoded == 0 {
				s.Result, s.Gateway, s.Against = air.Decoded, uint8(gateway), m.others+noise+m.residue
				decoded = append(decoded, first+int32(m.strongest))
			}
			s.Removed, again = r.cancels, r.cancels
		}
	}
	return decoded
}

// decodeApart judges each packet as if it were alone. The strongest still comes first.
func (r *gateways) decodeApart(decoded []int32, first, end int32, noise float64) []int32 {
	signals, before := r.medium.Signals, len(decoded)
	for i := first; i < end; i++ {
		for gateway := range r.mixes {
			if s := &signals[i]; !s.Removed && s.Result&air.Decoded == 0 && r.decodes(r.gain(s, gateway), 0, noise) {
				s.Result, s.Gateway, s.Against, s.Removed = air.Decoded, uint8(gateway), noise, r.cancels
				decoded = append(decoded, i)
			}
		}
	}
	slices.SortStableFunc(decoded[before:], func(a, b int32) int { return cmp.Compare(signals[b].Gain, signals[a].Gain) })
	return decoded
}

// drowns reports whether the slot last explained has a packet that only the noise keeps from passing.
func (r *gateways) drowns(packet int) bool {
	return r.apart || slices.ContainsFunc(r.mixes, func(m mix) bool {
		return m.best > 0 && (packet == anyPacket || packet == m.strongest) && r.decodes(m.best, m.others, m.residue)
	})
}

const anyPacket = -1

// explain notes, for each packet of a slot that has failed, the gateway where it came nearest, and whether noise is to blame.
func (r *gateways) explain(slot []air.Signal, noise float64) {
	for gateway := range r.mixes {
		r.mixes[gateway] = r.mix(slot, gateway)
	}
	for i := range slot {
		s, nearest, couldPassAlone := &slot[i], -1.0, false
		if s.Result&air.Decoded != 0 || s.Removed {
			continue
		}
		for gateway, m := range r.mixes {
			gain, against := r.gain(s, gateway), m.others+noise+m.residue
			if i != m.strongest {
				against += m.best - gain
			}
			if gain/against > nearest {
				nearest, s.Gateway, s.Against = gain/against, uint8(gateway), against
			}
			couldPassAlone = couldPassAlone || r.decodes(gain, 0, noise)
		}
		if noise > 0 && (!couldPassAlone || r.drowns(i)) {
			s.Result = air.Drowned
		}
	}
}
