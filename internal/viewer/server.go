package viewer

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/ehnet/ehnet/scenarios"
)

//go:embed page/*.html page/*.css page/*.js
var embedded embed.FS

var page, _ = fs.Sub(embedded, "page") // the name is well-formed

// The bounds on what a page can ask for, beside the size of a run. One runs at a time.
const (
	keptRuns        = 4
	runTimeout      = 2 * time.Minute
	maxRequestBytes = 16 << 10
	// maxPageSensors bounds the memory, unless the scenario had more when it was opened.
	maxPageSensors = 100_000
)

// A Loader loads the scenario that the server was started on, with overrides in the form of --set.
type Loader func(overrides ...string) (*scenarios.Scenario, error)

// A Server serves the page and one recording, and those that the page makes from it.
type Server struct {
	first *Recording
	load  Loader // nil for a trace
	mux   *http.ServeMux

	running chan struct{} // holds a token while a run is under way
	listing sync.Mutex
	reruns  []*Recording // oldest first
}

// NewServer serves a recording. With a loader, the page can change the scenario and run it again.
func NewServer(first *Recording, load Loader) *Server {
	s := &Server{first: first, load: load, mux: http.NewServeMux(), running: make(chan struct{}, 1)}
	s.mux.Handle("GET /", http.FileServerFS(page))
	s.handle("overview", func(_ context.Context, r *Recording, _ url.Values) (any, error) { return r.overview, nil })
	s.handle("round", func(_ context.Context, r *Recording, query url.Values) (any, error) {
		return r.round(number(query, "round"))
	})
	s.handle("sensor", func(_ context.Context, r *Recording, query url.Values) (any, error) {
		return r.sensor(int(number(query, "node")), number(query, "round"))
	})
	s.handle("clock", func(_ context.Context, r *Recording, _ url.Values) (any, error) { return r.clock(), nil })
	s.handle("timeline", func(ctx context.Context, r *Recording, query url.Values) (any, error) { return r.timeline(ctx, query) })
	s.handle("site", func(_ context.Context, r *Recording, _ url.Values) (any, error) { return r.site(), nil })
	s.handle("period", func(ctx context.Context, r *Recording, query url.Values) (any, error) {
		return r.period(ctx, query.Get("gauge"), number(query, "round"))
	})
	if load != nil && first.overview.Knobs != nil {
		s.mux.HandleFunc("POST /api/run", oneAtATime(s, fmt.Errorf("the run takes more than %v; %w", runTimeout, ErrTooLarge), s.rerun))
		s.mux.HandleFunc("POST /api/explain", oneAtATime(s, fmt.Errorf("the runs take more than %v; 'ehnet explain' has no such limit", runTimeout), s.explain))
	}
	return s
}

// number gives 0, which is no round or sensor, for what is not a number.
func number(query url.Values, name string) int64 {
	n, _ := strconv.ParseInt(query.Get(name), 10, 64)
	return n
}

// ServeHTTP answers this machine's own page only. A foreign Host means that a
// site has pointed its name at loopback; a foreign Origin, that it is calling from its page.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	host, origin := (&url.URL{Host: r.Host}).Hostname(), r.Header.Get("Origin")
	site := r.Header.Get("Sec-Fetch-Site")
	switch {
	case !slices.Contains([]string{"127.0.0.1", "localhost", "::1"}, host):
		http.Error(w, "the viewer answers only to 127.0.0.1 and localhost", http.StatusForbidden)
	case origin != "" && origin != "http://"+r.Host, (site == "cross-site" || site == "same-site") && r.URL.Path != "/":
		http.Error(w, "the viewer answers only to its own page", http.StatusForbidden)
	default:
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		s.mux.ServeHTTP(w, r)
	}
}

func (s *Server) handle(name string, document func(context.Context, *Recording, url.Values) (any, error)) {
	s.mux.HandleFunc("GET /api/"+name, func(w http.ResponseWriter, r *http.Request) {
		recording := s.find(r.URL.Query().Get("run"))
		if recording == nil {
			http.Error(w, errNotKept.Error(), http.StatusNotFound)
			return
		}
		found, err := document(r.Context(), recording, r.URL.Query())
		reply(w, found, err)
	})
}

func reply(w http.ResponseWriter, document any, err error) {
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(document) // a page that has gone needs no answer
}

var errNotKept = errors.New("this run is no longer kept; reload the page")

func (s *Server) find(runID string) *Recording {
	if runID == "" || runID == s.first.overview.RunID {
		return s.first
	}
	s.listing.Lock()
	defer s.listing.Unlock()
	if i := slices.IndexFunc(s.reruns, func(r *Recording) bool { return r.overview.RunID == runID }); i >= 0 {
		return s.reruns[i]
	}
	return nil
}

// Close removes what the page's runs have recorded, once the last has ended.
func (s *Server) Close() {
	s.running <- struct{}{}
	defer func() { <-s.running }()
	for _, recording := range s.reruns {
		recording.Close()
	}
}
