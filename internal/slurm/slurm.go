// Package slurm hands a study to a cluster, as a job array and a job that waits for it.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ehnet/ehnet/internal/outfile"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
)

// LogFolder is where, inside a results folder, the jobs' program and logs are.
const LogFolder = "slurm"

// A Submission is the shards of a study that are to be run.
type Submission struct {
	Folder  string
	Shards  int
	Indexes []int    // of those to run, rising
	Options []string // the user's, for sbatch
	Jobs    int      // runs side by side in a task; 0 for as many as it has CPUs
	// These are added to the two commands.
	SweepFlags, MergeFlags []string
}

// Jobs are the ids that Slurm gave.
type Jobs struct {
	Array string `json:"array_job"`
	Tasks string `json:"array_tasks"`
	Merge string `json:"merge_job"`
	// Cluster is where the ids count, if sbatch was given --clusters.
	Cluster string `json:"cluster,omitempty"`
}

var reservedOption = regexp.MustCompile(`^(--array|--wrap)(=|$)|^-a`)

// Check refuses what would keep sbatch from running the study.
func Check(options []string) error {
	if len(options) > 0 && !strings.HasPrefix(options[0], "-") {
		return fmt.Errorf("%s is not an option; after -- come options for sbatch, as in -- --time=30", text.Quote(options[0]))
	}
	if i := slices.IndexFunc(options, reservedOption.MatchString); i >= 0 {
		return fmt.Errorf("%s cannot be passed to sbatch: ehnet sets the array and the script", text.Quote(options[i]))
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; submit from a login node of the cluster, or give another scheduler --shard I/N")
	}
	return nil
}

// Submit queues the jobs. What sbatch says on the side goes to messages.
func (s *Submission) Submit(ctx context.Context, messages io.Writer) (jobs Jobs, err error) {
	folder, err := filepath.Abs(s.Folder)
	if err != nil {
		return jobs, err
	}
	program, err := copyProgram(filepath.Join(folder, LogFolder))
	if err != nil {
		return jobs, err
	}
	submit := func(name, command string, options ...string) (job, error) {
		output, redirect := logOf(filepath.Join(folder, LogFolder), name)
		defaults := []string{"--job-name=ehnet-" + name, "--output=" + output}
		return sbatch(ctx, slices.Concat(defaults, withoutQuiet(s.Options), options, []string{"--parsable"}), "#!/bin/sh\n"+redirect+"exec "+command+"\n", messages)
	}
	workers := `"${SLURM_CPUS_ON_NODE:-1}"`
	if s.Jobs > 0 {
		workers = fmt.Sprint(s.Jobs)
	}
	sweep := text.ShellLine(append([]string{program, "sweep", study.ResolvedPath(folder), "--out", folder}, s.SweepFlags...)...)
	command := fmt.Sprintf(`%s --shard "$SLURM_ARRAY_TASK_ID/%d" --jobs %s`, sweep, s.Shards, workers)
	jobs.Tasks = ranges(s.Indexes)
	merge := text.ShellLine(append([]string{program, "merge", folder, "--out", folder}, s.MergeFlags...)...)
	array, err := submit("sweep", command, "--array="+jobs.Tasks)
	switch {
	case errors.Is(err, errNoID):
		return jobs, fmt.Errorf("%w\nlook for ehnet-sweep in squeue before you submit again; if it is there, run this when it has ended: %s", err, merge)
	case err != nil && strings.Contains(err.Error(), "Invalid job array specification"):
		return jobs, fmt.Errorf("%w\n--slurm %d is more than the cluster allows: give at most its MaxArraySize, which is 1001 by default "+
			"(see 'scontrol show config'); fewer shards do the same runs", err, s.Shards)
	case err != nil:
		return jobs, err
	}
	jobs.Array, jobs.Cluster = array.id, array.cluster
	// Not afterok: after a cancelled task the merge must still run, to name what is missing.
	options := []string{"--dependency=afterany:" + array.id}
	if array.cluster != "" { // given several, sbatch might pick another, where the id is some other job's
		options = append(options, "--clusters="+array.cluster)
	}
	merging, err := submit("merge", merge, options...)
	if jobs.Merge = merging.id; err != nil {
		err = fmt.Errorf("%w\njob array %s is queued, but no merge is known to be; when it has ended, run: %s", err, jobs.Array, merge)
	}
	return jobs, err
}

// Options without a value may be joined, as in -HQ, and long ones shortened.
var (
	quietAlone  = regexp.MustCompile(`^(-Q+|--qu(i|ie|iet)?)$`)
	quietJoined = regexp.MustCompile(`^-[HOQWsv]+$`)
)

// withoutQuiet drops the option that keeps sbatch from printing the id, which the merge needs.
func withoutQuiet(options []string) []string {
	options = slices.DeleteFunc(slices.Clone(options), quietAlone.MatchString)
	for i, option := range options {
		if quietJoined.MatchString(option) {
			options[i] = strings.ReplaceAll(option, "Q", "")
		}
	}
	return options
}

// logOf returns the --output of a job, and a line for its script. In that
// option a % must be doubled, and a backslash cannot be written at all.
func logOf(folder, name string) (output, redirect string) {
	pattern, variables := "%j", "${SLURM_JOB_ID}"
	if name == "sweep" {
		pattern, variables = "%A_%a", "${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}"
	}
	stem := filepath.Join(folder, name+"-")
	if strings.Contains(stem, `\`) {
		return os.DevNull, fmt.Sprintf("exec >%s\"%s.log\" 2>&1\n", text.ShellLine(stem), variables)
	}
	return strings.ReplaceAll(stem, "%", "%%") + pattern + ".log", ""
}

// With --parsable, sbatch prints the id and perhaps ;CLUSTER. A site's wrapper may print more around it.
var jobID = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$`)

type job struct{ id, cluster string }

var errNoID = errors.New("sbatch succeeded but printed no job id, so a job may be queued")

func sbatch(ctx context.Context, options []string, script string, messages io.Writer) (job, error) {
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, "sbatch", options...)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(script), &stdout, &stderr
	err := command.Run()
	if id := jobID.FindStringSubmatch(stdout.String()); id != nil { // with --wait, a job that fails fails sbatch too
		_, _ = stderr.WriteTo(messages) // the job is queued whether or not this is seen
		return job{id[1], id[2]}, nil
	}
	said := strings.TrimRight("\n"+stdout.String()+stderr.String(), "\n")
	if err == nil {
		return job{}, fmt.Errorf("%w%s", errNoID, said)
	}
	return job{}, errors.Join(context.Cause(ctx), fmt.Errorf("sbatch queued no job: %w%s", err, said))
}

// copyProgram puts the running program where every node can see it. The
// original may be rebuilt while the jobs wait, and that of go run is deleted.
func copyProgram(folder string) (string, error) {
	original, err := os.Executable()
	if err != nil {
		return "", err
	}
	hash, err := study.ExecutableHash()
	if err != nil {
		return "", err
	}
	path := filepath.Join(folder, hash, filepath.Base(original))
	if _, err := os.Stat(path); err != nil {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return "", err
		}
		if err := outfile.Write(path, func(w io.Writer) error { return copyFile(w, original) }); err != nil {
			return "", err
		}
	}
	return path, os.Chmod(path, 0o755)
}

func copyFile(w io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(w, file)
	return err
}

// ranges writes rising numbers as sbatch takes them: 0-3,7.
func ranges(numbers []int) string {
	var parts []string
	for first := 0; first < len(numbers); {
		last := first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := fmt.Sprint(numbers[first])
		if last > first {
			part += fmt.Sprint("-", numbers[last])
		}
		parts, first = append(parts, part), last+1
	}
	return strings.Join(parts, ",")
}
