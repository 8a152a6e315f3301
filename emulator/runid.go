package emulator

import (
	"github.com/google/uuid"

	"github.com/ehnet/ehnet/internal/infile"
	"github.com/ehnet/ehnet/scenarios"
)

var runNamespace = uuid.NewSHA1(uuid.NameSpaceURL, []byte("github.com/ehnet/ehnet/run"))

// RunID returns the id that a run of the scenario has: the UUIDv5 of its
// resolved form and of the content of the files that it reads. For one that a
// program has changed, pass what [scenarios.Scenario.Resolved] returns.
func RunID(s *scenarios.Scenario) (string, error) {
	name, err := s.MarshalJSON()
	if err != nil {
		return "", err
	}
	name = append(name, s.Attached.Playing(s.Protocol).Identity()...)
	for _, path := range s.Inputs() {
		hash, err := infile.Hash(path)
		if err != nil {
			return "", s.Blame("", err)
		}
		name = append(name, hash...)
	}
	return uuid.NewSHA1(runNamespace, name).String(), nil
}
