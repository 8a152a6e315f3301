package viewer

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/ehnet/ehnet/internal/story"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/trace"
)

const (
	// detailItems, events and stories together, make a file of a few megabytes: one to send by mail.
	detailItems = 100_000
	// maxDetailItems is what a browser still opens in a few seconds.
	maxDetailItems = 6 * detailItems
	// wholeRunColumns are shared among the sensors, for the timeline of the rounds that a file does not hold.
	wholeRunColumns = 60_000
)

// Windows returns the rounds whose slots and stories a file will hold: the wanted
// ones, or without any, as many as fit around the run's highlights.
func (r *Recording) Windows(wanted trace.Ranges) (trace.Ranges, error) {
	o := r.overview
	itemsPerRound := r.eventsPerRound() + int64(min(o.Sensors, maxTableRows))
	count, most := max(1, detailItems/itemsPerRound), max(1, maxDetailItems/itemsPerRound)
	var spans []span
	for _, some := range wanted {
		if err := o.Rounds.check(some.First); err != nil {
			return nil, err
		}
		spans = append(spans, span{some.First, min(some.Last, o.Rounds.Last)})
	}
	switch traced, rounds := r.traced(); {
	case len(wanted) > 0:
	case rounds <= count:
		spans = traced
	default:
		spans = around(o.Highlights, count, most, o.Rounds)
	}
	var windows trace.Ranges
	left := most
	for _, s := range joined(spans) {
		if windows, left = append(windows, trace.Range(s)), left-s.count(); left < 0 {
			return nil, fmt.Errorf("one file holds the slots of up to %s of this run", text.Plural(most, "round"))
		}
	}
	return windows, nil
}

// Rounds returns the first and last round of the recording.
func (r *Recording) Rounds() trace.Range { return trace.Range(r.overview.Rounds) }

// WriteHTML writes the page as one file that needs no server and no network. It takes what [Recording.Windows] gave.
func (r *Recording) WriteHTML(ctx context.Context, w io.Writer, windows trace.Ranges) error {
	runtime.GC() // or the Parquet writer, though done with, lets as much garbage pile up as its buffers took
	// Packed one by one, the documents never lie in memory together.
	var packed bytes.Buffer
	packer, opener := gzip.NewWriter(&packed), "{"
	var packErr error
	err := r.documents(ctx, windows, func(name string, document any) {
		fmt.Fprintf(packer, "%s%q:", opener, name) // an error comes again from Close
		packErr, opener = cmp.Or(packErr, json.NewEncoder(packer).Encode(document)), ","
	})
	fmt.Fprint(packer, "}")
	if err := cmp.Or(err, packErr, packer.Close()); err != nil {
		return err
	}
	html, err := inlinePage(packed.Bytes())
	if err == nil {
		_, err = io.WriteString(w, html)
	}
	return err
}

// documents are what the server would answer, under the names that page/source.js asks for.
func (r *Recording) documents(ctx context.Context, windows trace.Ranges, put func(name string, document any)) error {
	o := *r.overview
	o.Detail, o.Held, o.Knobs = span{windows[0].First, windows[len(windows)-1].Last}, nil, nil
	o.Fates = slices.Clone(o.Fates)
	for i := range o.Fates {
		o.Fates[i].Example = nil // it must be one whose story is in the file
	}
	var nodes []int
	for node := 1; node <= min(o.Sensors, maxTableRows); node++ {
		if r.setup.HasNode(node) {
			nodes = append(nodes, node)
		}
	}
	var held []*story.Round
	for i, window := range windows {
		o.Held = append(o.Held, span(window))
		rounds, err := r.rounds(span(window), 0)
		if err != nil {
			return err
		}
		lanes, err := r.lanes(ctx, nodes, span(window), span(window).count())
		if err != nil {
			return err
		}
		put(fmt.Sprint("lanes/", i), lanes)
		for _, round := range rounds {
			document := newRoundDocument(round)
			document.Lanes = lanes.detail(round)
			put(fmt.Sprint("round/", round.Number), document)
			o.takeExamples(document)
		}
		held = append(held, rounds...)
	}
	if o.Held[0] != o.Rounds {
		lanes, err := r.lanes(ctx, nodes, o.Rounds, int64(min(maxColumns, wholeRunColumns/max(1, len(nodes)))))
		if err != nil {
			return err
		}
		put("lanes/run", lanes)
	}
	for _, node := range nodes {
		var blocks []*sensorDocument
		for _, window := range o.Held {
			for first := window.First; first <= window.Last; first = window.block(first).Last + 1 {
				blocks = append(blocks, r.newSensorDocument(node, window.block(first), held))
			}
		}
		put(fmt.Sprint("sensor/", node), blocks)
	}
	put("clock", r.clock())
	put("overview", o)
	return r.siteDocuments(ctx, put)
}

// takeExamples gives a round's readings to the fates that have none from after the warm-up.
func (o *overview) takeExamples(round *roundDocument) {
	for i, row := range o.Fates {
		if nodes := round.Readings[row.Name]; len(nodes) > 0 && (row.Example == nil || row.Example.Round < o.Measured.First) {
			o.Fates[i].Example = &reading{nodes[0], round.Number}
		}
	}
}

// inlinePage puts each module in an import map, so that none needs a build step.
// The run goes in as base64, in which no text of the user's can end a tag.
func inlinePage(documents []byte) (string, error) {
	files := map[string]string{}
	err := fs.WalkDir(page, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(page, name)
		files[name] = strings.ReplaceAll(string(content), "\r\n", "\n") // a browser hashes it so
		return err
	})
	if err != nil {
		return "", err
	}
	encode, imports := base64.StdEncoding.EncodeToString, map[string]string{}
	for name, source := range files {
		if strings.HasSuffix(name, ".js") {
			imports["ehnet/"+name] = "data:text/javascript;base64," + encode([]byte(strings.ReplaceAll(source, ` from "./`, ` from "ehnet/`)))
		}
	}
	importMap, err := json.Marshal(map[string]any{"imports": imports})
	allow := func(inline string) string { return "'sha256-" + encode(new(sha256.Sum256([]byte(inline)))[:]) + "'" }
	style := files["style.css"] + files["site.css"] + files["timeline.css"]
	policy := fmt.Sprintf("default-src 'none'; img-src data:; style-src %s; script-src data: %s", allow(style), allow(string(importMap)))
	return strings.NewReplacer(
		`<link rel="stylesheet" href="style.css">`,
		`<meta http-equiv="Content-Security-Policy" content="`+policy+`">`+"\n<style>"+style+"</style>",
		`<link rel="stylesheet" href="site.css">`, "",
		`<link rel="stylesheet" href="timeline.css">`, "",
		`<script type="module" src="main.js"></script>`,
		`<script type="application/gzip" id="documents">`+encode(documents)+"</script>\n"+
			`<script type="importmap">`+string(importMap)+"</script>\n"+
			`<script type="module" src="`+imports["ehnet/main.js"]+`"></script>`,
	).Replace(files["index.html"]), err
}
