package viewer

import (
	"bytes"
	"cmp"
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

	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/trace"
)

const (
	// detailItems, events and stories together, make a file of a few megabytes: one to send by mail.
	detailItems = 150_000
	// maxDetailItems is what a browser still opens in a few seconds.
	maxDetailItems = 4 * detailItems
)

// Window returns the rounds whose slots and stories a file will hold: the wanted
// ones, or if that is nil, as many as fit from the end of the warm-up.
func (r *Recording) Window(wanted *trace.Range) (trace.Range, error) {
	o := r.overview
	itemsPerRound := o.Events/(o.Rounds.Last-o.Rounds.First+1) + int64(min(o.Sensors, maxTableRows))
	if wanted == nil {
		count := max(1, detailItems/itemsPerRound)
		first := max(o.Rounds.First, min(o.Measured.First, o.Rounds.Last-count+1))
		return trace.Range{First: first, Last: min(o.Rounds.Last, first+count-1)}, nil
	}
	window := trace.Range{First: wanted.First, Last: min(wanted.Last, o.Rounds.Last)}
	if most := max(1, maxDetailItems/itemsPerRound); window.Last-window.First >= most {
		return window, fmt.Errorf("one file holds the slots of up to %s of this run", text.Plural(most, "round"))
	}
	return window, o.Rounds.check(window.First)
}

// Rounds returns the first and last round of the recording.
func (r *Recording) Rounds() trace.Range { return trace.Range(r.overview.Rounds) }

// WriteHTML writes the page as one file that needs no server and no network.
func (r *Recording) WriteHTML(w io.Writer, window trace.Range) error {
	runtime.GC() // or the Parquet writer, though done with, lets as much garbage pile up as its buffers took
	// Packed one by one, the documents never lie in memory together.
	var packed bytes.Buffer
	packer, opener := gzip.NewWriter(&packed), "{"
	var packErr error
	err := r.documents(span(window), func(name string, document any) {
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
func (r *Recording) documents(window span, put func(name string, document any)) error {
	rounds, err := r.rounds(window, 0)
	if err != nil {
		return err
	}
	o := *r.overview
	o.Detail, o.Knobs = window, nil
	o.Fates = slices.Clone(o.Fates)
	for i := range o.Fates {
		o.Fates[i].Example = nil // it must be one whose story is in the file
	}
	for _, round := range rounds {
		document := newRoundDocument(round)
		put(fmt.Sprint("round/", round.Number), document)
		for i, row := range o.Fates {
			if nodes := document.Readings[row.Name]; len(nodes) > 0 && (row.Example == nil || row.Example.Round < o.Measured.First) {
				o.Fates[i].Example = &reading{nodes[0], round.Number}
			}
		}
	}
	for node := 1; node <= min(o.Sensors, maxTableRows); node++ {
		if !r.setup.HasNode(node) {
			continue
		}
		var blocks []*sensorDocument
		for first := window.First; first <= window.Last; first = window.block(first).Last + 1 {
			blocks = append(blocks, r.newSensorDocument(node, window.block(first), rounds))
		}
		put(fmt.Sprint("sensor/", node), blocks)
	}
	put("overview", o)
	return nil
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
	style := files["style.css"] + files["timeline.css"]
	policy := fmt.Sprintf("default-src 'none'; img-src data:; style-src %s; script-src data: %s", allow(style), allow(string(importMap)))
	return strings.NewReplacer(
		`<link rel="stylesheet" href="style.css">`,
		`<meta http-equiv="Content-Security-Policy" content="`+policy+`">`+"\n<style>"+style+"</style>",
		`<link rel="stylesheet" href="timeline.css">`, "",
		`<script type="module" src="main.js"></script>`,
		`<script type="application/gzip" id="documents">`+encode(documents)+"</script>\n"+
			`<script type="importmap">`+string(importMap)+"</script>\n"+
			`<script type="module" src="`+imports["ehnet/main.js"]+`"></script>`,
	).Replace(files["index.html"]), err
}
