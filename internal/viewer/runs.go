package viewer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"time"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/explain"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
)

// oneAtATime bounds a request that runs the scenario. It ends when its page goes.
func oneAtATime[Request, Answer any](s *Server, tooSlow error, answer func(context.Context, Request) (Answer, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var request Request
		if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxRequestBytes)).Decode(&request); err != nil {
			reply(w, nil, fmt.Errorf("the request cannot be read: %w", err))
			return
		}
		select {
		case s.running <- struct{}{}:
			defer func() { <-s.running }()
		case <-time.After(time.Second): // a request that the page has just dropped ends within that
			http.Error(w, "another run is under way; try again when it has ended", http.StatusTooManyRequests)
			return
		}
		ctx, cancel := context.WithTimeoutCause(r.Context(), runTimeout, tooSlow)
		defer cancel()
		document, err := answer(ctx, request)
		if err != nil && ctx.Err() != nil {
			err = context.Cause(ctx)
		}
		reply(w, document, withoutSources(err))
	}
}

var setSource = regexp.MustCompile(`(?m)^--set [^=]*=.*?: ([\w.[\]]+: )`)

// withoutSources drops the --set that the loader blames, which the page's user never typed.
func withoutSources(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(setSource.ReplaceAllString(err.Error(), "$1"))
}

func (s *Server) rerun(ctx context.Context, settings map[string]string) (*overview, error) {
	scenario, err := s.load.with(settings)
	if err != nil {
		return nil, err
	}
	if most := max(maxPageSensors, s.first.overview.Sensors); scenario.Sensors.Count > most {
		return nil, fmt.Errorf("sensors.count: the page runs up to %s; for more, set the count when you start the viewer", text.Plural(most, "sensor"))
	}
	runID, err := emulator.RunID(scenario)
	if err != nil {
		return nil, err
	}
	if known := s.find(runID); known != nil {
		return known.overview, nil
	}
	recording, err := Run(ctx, scenario, nil)
	if err != nil {
		return nil, err
	}
	recording.overview.Before = recording.compareWith(s.first)
	s.listing.Lock()
	defer s.listing.Unlock()
	if s.reruns = append(s.reruns, recording); len(s.reruns) > keptRuns {
		s.reruns[0].Close()
		s.reruns = slices.Delete(s.reruns, 0, 1)
	}
	return recording.overview, nil
}

type question struct {
	Run    string `json:"run"`
	Metric string `json:"metric"`
	Node   int    `json:"node"`
}

func (s *Server) explain(ctx context.Context, asked question) (*explain.Explanation, error) {
	recording := s.find(asked.Run)
	if recording == nil {
		return nil, errNotKept
	}
	q, err := explain.NewQuestion(recording.scenario, explain.Options{Metric: asked.Metric, Node: asked.Node})
	if err != nil {
		return nil, err
	}
	return q.Answer(ctx, study.Workers{})
}
