package emulator

import (
	"fmt"
	"slices"

	"github.com/ehnet/ehnet/internal/wasmmac"
)

// firmware holds each file that a cohort runs, compiled once.
type firmware map[string]*wasmmac.Program

func (p *plan) loadFirmware() (firmware, error) {
	sensors, programs := 0, firmware{}
	for _, c := range p.cohorts {
		if c.Firmware != "" {
			sensors += c.Count
		}
	}
	for _, c := range p.cohorts {
		if c.Firmware == "" || programs[c.Firmware] != nil {
			continue
		}
		program, err := wasmmac.Load(p.scenario.Path(c.Firmware), sensors)
		if err != nil {
			programs.close()
			return nil, p.scenario.Blame(c.Section, fmt.Errorf("firmware: %w", err))
		}
		program.SetParameters(p.parameters.get)
		programs[c.Firmware] = program
	}
	return programs, nil
}

func (f firmware) close() {
	for _, program := range f {
		program.Close()
	}
}

func (p *plan) hasFirmware(id int) bool {
	return slices.ContainsFunc(p.cohorts, func(c *cohort) bool { return c.Firmware != "" && c.IDs.Allow(int64(id)) })
}
