package cli

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/testenv"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```$")
	// A block whose first line is a comment with a file name is that file.
	fileComment = regexp.MustCompile(`^(?:#|//) ([\w./-]+\.\w+)\n`)
	// A page says which tools its commands need as <!-- needs: clang wasm-ld -->.
	needsComment = regexp.MustCompile(`<!-- needs: (.*?) -->`)
	localLink    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor  = regexp.MustCompile(`[^\w -]`)
)

// Each page runs from an empty folder. In a console block, a line that starts
// with "$ " is run, and must print the lines below it, where "..." stands for
// any text. A command with no lines below it need only succeed.
func TestCommandsInTheDocs(t *testing.T) {
	if testing.Short() {
		t.Skip("runs whole scenarios")
	}
	pages, err := filepath.Glob("../docs/*.md")
	require.NoError(t, err)
	for _, path := range append(pages, "../README.md", "../CONTRIBUTING.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			page, err := os.ReadFile(path)
			require.NoError(t, err)
			for _, link := range localLink.FindAllStringSubmatch(string(page), -1) {
				checkLink(t, filepath.Join(filepath.Dir(path), cmp.Or(link[1], filepath.Base(path))), link[2])
			}
			for _, needs := range needsComment.FindAllStringSubmatch(string(page), -1) {
				for tool := range strings.FieldsSeq(needs[1]) {
					testenv.Tool(t, tool)
				}
			}
			followPage(t, string(page))
		})
	}
}

func checkLink(t *testing.T, path, anchor string) {
	_, err := os.Stat(path)
	require.NoError(t, err)
	anchors := []string{""}
	page, _ := os.ReadFile(path) // a folder has none
	for _, title := range heading.FindAllSubmatch(page, -1) {
		anchors = append(anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(string(title[1])), ""), " ", "-"))
	}
	require.Contains(t, anchors, anchor, path)
}

func followPage(t *testing.T, page string) {
	folder := t.TempDir()
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		if name := fileComment.FindStringSubmatch(block[2]); name != nil {
			require.NoError(t, os.WriteFile(filepath.Join(folder, name[1]), []byte(block[2]), 0o666))
		}
		if block[1] != "console" {
			continue
		}
		for _, step := range strings.Split("\n"+block[2], "\n$ ")[1:] {
			line, shown, _ := strings.Cut(step, "\n")
			if sub, ok := strings.CutPrefix(line, "cd "); ok {
				folder = filepath.Join(folder, sub)
				continue
			}
			command := exec.CommandContext(t.Context(), testenv.Tool(t, "sh"), "-c", line)
			command.Dir, command.Env = folder, append(os.Environ(), "EHNET_SOURCE="+testenv.Root())
			printed, err := command.CombinedOutput()
			if !strings.Contains(shown, "error: ") {
				require.NoError(t, err, "%s\n%s", line, printed)
			}
			if shown = strings.TrimSpace(shown); shown != "" {
				pattern := strings.ReplaceAll(regexp.QuoteMeta(shown), `\.\.\.`, `.*`)
				require.Regexp(t, `(?s)^`+pattern+`$`, strings.TrimSpace(string(printed)), line)
			}
		}
	}
}
