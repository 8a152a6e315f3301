// Package random makes every draw a function of seed, replication, node,
// purpose and round.
//
// No stream depends on what another has drawn. So two protocols run with one
// seed meet the same harvests, readings and gains, a sensor more changes
// nothing for the others, and a draw that nobody needs can be skipped.
package random

import "math/bits"

// A Purpose separates the streams of one node and round.
type Purpose uint8

// The values enter the hash: a new purpose goes last.
const (
	InitialCharge Purpose = iota
	Harvest
	Reading
	Fading
	QueryLoss
	Protocol
	HarvesterSetup
	Weather
	Placement
	FadeChange
	AckLoss
	Jamming
	Link
	Shadowing
	Phase
	Alarm
)

// A Key stands for one node in one replication of one seed.
type Key uint64

// NewKey returns the key of a node.
func NewKey(seed uint64, replication int64, node int) Key {
	key := mix(seed + weyl)
	key = mix(key ^ mix(uint64(replication)+weyl>>1))
	return Key(mix(key ^ mix(uint64(node)+weyl>>2)))
}

// Stream returns the node's draws for one purpose in one round.
func (k Key) Stream(purpose Purpose, round int64) Stream {
	return Stream{mix(uint64(k) ^ (uint64(round)<<8|uint64(purpose))*weyl)}
}

// A Stream is a sequence of draws (SplitMix64). A pointer to one is a
// math/rand/v2 Source, so gonum's distributions can draw from it.
type Stream struct{ counter uint64 }

// Uint64 returns 64 uniform bits.
func (s *Stream) Uint64() uint64 {
	s.counter += weyl
	return mix(s.counter)
}

// State returns the generator's state, from which a program outside Go can make the same draws.
func (s *Stream) State() uint64 { return s.counter }

// Skip passes over n draws.
func (s *Stream) Skip(n int64) { s.counter += uint64(n) * weyl }

// Float64 returns a uniform number strictly between 0 and 1.
func (s *Stream) Float64() float64 { return (float64(int64(s.Uint64()>>12)) + 0.5) / (1 << 52) }

// IntN returns a uniform integer from 0 to n-1, with a bias below n/2^64.
// It panics if n is not positive.
func (s *Stream) IntN(n int) int {
	if n <= 0 {
		panic("random: IntN needs a positive bound")
	}
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Chance returns true with the given probability.
func (s *Stream) Chance(probability float64) bool { return s.Float64() < probability }

// Exponential returns a positive exponential number of mean 1.
func (s *Stream) Exponential() float64 { return negLog(s.Float64()) }

// weyl is 2^64 divided by the golden ratio, made odd.
const weyl = 0x9e3779b97f4a7c15

// mix is the SplitMix64 finalizer: a bijection in which every input bit
// reaches every output bit.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
