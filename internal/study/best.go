package study

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/infile"
	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/internal/text"
)

// Command runs the chosen design, from inside the results folder.
func (v *Verdict) Command() string {
	return text.ShellLine(append([]string{"ehnet", "run", bestFile}, v.Design.Attach...)...)
}

// bestScenario returns the file of the chosen design. It has every default
// filled in and no sweep, and names its inputs by absolute paths.
func (v *Verdict) bestScenario() ([]byte, error) {
	s, err := v.scenario, v.unloadable
	if err != nil {
		return nil, err
	}
	root, inputs := keys.Encode(s), keys.Files(s)
	for _, input := range root.Find(func(n *keys.Node) bool { return slices.Contains(inputs, n.Text) && n.Key != "name" && n.Key != "model" }) {
		if input.Text, err = filepath.Abs(s.Path(input.Text)); err != nil {
			return nil, err
		}
	}
	document, err := root.YAML()
	return sealed(fmt.Appendf(nil, "# %s\n# Run it with: %s\n%s", text.Printable(v.Headline), text.Printable(v.Command()), document)), err
}

// sealed puts a checksum before a file, by which a later sweep knows that it may replace it.
func sealed(content []byte) []byte {
	return fmt.Appendf(nil, "# Written by 'ehnet sweep'. The next sweep replaces it, or renames it if you have edited it (checksum %08x).\n%s", crc32.ChecksumIEEE(content), content)
}

// whoseBest says whether the folder has a best.yaml as a sweep wrote it, or one that is a user's.
func (f *Folder) whoseBest() (isOurs, isUsers bool) {
	path := filepath.Join(f.Path, bestFile)
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() || sameFile(path, f.Source) {
		return false, err == nil
	}
	data, err := os.ReadFile(path)
	_, content, _ := bytes.Cut(data, []byte("\n"))
	isOurs = bytes.Equal(data, sealed(content))
	return isOurs, !isOurs && !errors.Is(err, fs.ErrNotExist)
}

// clearBest makes way for a verdict. It removes the best.yaml of an earlier one unless
// another is about to replace it, and gives a user's file another name, which the notice tells.
func (f *Folder) clearBest(replacing bool) (notices []string, err error) {
	path := filepath.Join(f.Path, bestFile)
	switch isOurs, isUsers := f.whoseBest(); {
	case isOurs && !replacing:
		err = os.Remove(path)
	case isUsers:
		var kept string
		for number := 1; err == nil; number++ {
			kept = fmt.Sprintf("%s-kept-%d.yaml", strings.TrimSuffix(path, ".yaml"), number)
			_, err = os.Lstat(kept)
		}
		if err = os.Rename(path, kept); err == nil {
			notices = []string{fmt.Sprintf("%s was not as a sweep wrote it, and is now %s", path, kept)}
		}
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) { // another shard may have been first
		return nil, fmt.Errorf("cannot replace %s: %w", path, infile.WithoutPath(err))
	}
	return notices, nil
}
