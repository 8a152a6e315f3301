package tally

// follows reports whether a sensor counts in the times that are not kept for each.
func (t *Tally) follows(node int) bool { return t.Focus == 0 || t.Focus == node }

// FocusTotals returns the totals of [Tally.Focus] alone, given its store's ledger. It has no slots.
func (t *Tally) FocusTotals(harvested, spent, leaked, overflowed, final int64) *Totals {
	node, ageS := t.Node(t.Focus)
	network := t.network
	network.Sensors = 1
	own := &Totals{
		Network: &network, Final: final, Latency: &t.latency, Awaited: t.awaited, Completion: &t.completion, End: t.end, FirstDark: t.power.firstDark,
	}
	own.All.add(t.Focus, &node, ageS)
	n := &own.N
	n[Rounds], n[Nanoseconds] = t.total.N[Rounds], t.total.N[Nanoseconds]
	n[Generated], n[Delivered], n[Arrivals], n[Transmissions] = node.Generated, node.Delivered, own.All.Arrivals, node.Transmissions
	n[Harvested], n[Spent], n[Leaked], n[Overflowed] = harvested, spent, leaked, overflowed
	copy(n[firstLost:], node.Lost[:])
	own.LatencyNs, own.AgeNs2 = t.total.LatencyNs, ageS*1e9*float64(n[Nanoseconds])
	return own
}
