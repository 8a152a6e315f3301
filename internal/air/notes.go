package air

import (
	"fmt"
	"slices"
)

// LastNotes are the last few that a sensor's firmware wrote, oldest first.
type LastNotes []note

type note struct {
	round int64
	text  string
}

// Keep adds a note, and forgets an old one.
func (l *LastNotes) Keep(round int64, text string) {
	const kept = 3
	if len(*l) == kept {
		*l = slices.Delete(*l, 0, 1)
	}
	*l = append(*l, note{round, text})
}

// Explain adds them to a fault, since they are all that the firmware's author can see of its state.
func (l *LastNotes) Explain(fault error) Violation {
	message, lead := fault.Error(), "; its last notes: "
	for _, n := range *l {
		message, lead = fmt.Sprintf("%s%s%.200q (round %d)", message, lead, n.text, n.round), ", "
	}
	return Violation(message)
}
