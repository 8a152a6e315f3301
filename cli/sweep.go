package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/internal/outfile"
	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/slurm"
	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

type sweepFlags struct {
	outputFlags
	scenario    scenarioFlags
	shard       study.Shard
	jobs, slurm int
	dryRun      bool
}

func (a *app) sweepCommand() *cobra.Command {
	flags := sweepFlags{shard: study.Whole}
	command := &cobra.Command{
		Use:   "sweep SCENARIO --out DIR [flags] [-- SBATCH-OPTIONS]",
		Short: "Run a study into a folder of tables, figures and a report",
		Long: `Run every point of a scenario's sweep section, on all cores:

  sweep:
    replications: 5
    vary:
      protocol.name: [tdma, fa, dfa]
      protocol.rho: {from: 0.25, to: 4, step: 0.25}

Each finished run is saved at once. After an interruption or an edit, the same
command does only the runs that DIR lacks.

With minimize or maximize in that section, the sweep picks the best point that
meets the scenario's expect, confirms it on fresh replications, and writes it to
DIR/best.yaml. It exits with 1 if no point meets the bounds.`,
		Example: `  ehnet sweep paper --out paper-results     the paper's four figures
  ehnet sweep warehouse-design --out site   which protocol, capacitor and cell?
  ehnet sweep my.yaml --dry-run
  ehnet sweep my.yaml --out results --shard 0/4
  ehnet sweep my.yaml --out results --slurm 20 -- --time=30 --cpus-per-task=4`,
		DisableFlagsInUseLine: true,
		Args: func(command *cobra.Command, args []string) error {
			if dash := command.ArgsLenAtDash(); dash >= 0 && flags.slurm > 0 {
				args = args[:dash]
			} else if dash > 0 && dash < len(args) {
				return errors.New("what follows -- is for sbatch, and needs --slurm N")
			}
			return cobra.ExactArgs(1)(command, args)
		},
		RunE: func(command *cobra.Command, args []string) error {
			return a.sweep(command.Context(), args[0], args[1:], &flags)
		},
	}
	flags.addTo(command)
	flags.scenario.addTo(command)
	flags.scenario.addSeedTo(command)
	addJobs(command, &flags.jobs)
	addCount(command, &flags.slurm, "slurm", 1, study.MaxShards, "submit `N` shards and their merge with sbatch; options after -- go to sbatch")
	command.Flags().BoolVar(&flags.dryRun, "dry-run", false, "count the runs, and write nothing")
	command.Flags().Func("shard", "do share `I/N` of the runs, with I from 0; 'ehnet merge' joins the shares", func(written string) (err error) {
		flags.shard, err = study.ParseShard(written)
		return err
	})
	command.MarkFlagsMutuallyExclusive("shard", "slurm")
	return command
}

func (a *app) sweep(ctx context.Context, name string, sbatchOptions []string, flags *sweepFlags) error {
	plan, err := a.planStudy(ctx, name, flags)
	if err != nil {
		return err
	}
	folder, err := study.Open(flags.out, &plan.Manifest)
	if err != nil {
		return badInput(err)
	}
	a.warnOfFolder(folder)
	if flags.dryRun {
		return a.countRuns(plan, folder, flags)
	}
	if flags.slurm > 0 {
		if err := slurm.Check(sbatchOptions); err != nil {
			return badInput(err)
		} else if a.attached.programs.HasBoard() {
			return badInputf("--slurm cannot take a serial port along to the cluster's nodes")
		}
	}
	if err := claim(folder); err != nil {
		return err
	}
	if flags.slurm > 0 {
		return a.submit(ctx, folder, sbatchOptions, flags)
	}
	ran, err := plan.Run(ctx, folder, flags.shard, a.workers(flags.jobs))
	if err == nil && flags.shard != study.Whole { // the last of the shards that share a folder ends the study
		if err := folder.Reload(); err != nil {
			return err
		}
		var more int
		more, err = plan.Confirm(ctx, folder, a.workers(flags.jobs))
		ran += more
	}
	if err != nil {
		status := folder.Status(flags.shard)
		a.log.Info(fmt.Sprintf("%s of %s are saved; the same command does the rest", text.Count(status.Done), text.Plural(status.Runs, "run")))
		return err
	}
	return a.finishStudy(folder, flags.shard, &ran, &flags.outputFlags)
}

func (a *app) planStudy(ctx context.Context, name string, flags *sweepFlags) (*study.Plan, error) {
	switch {
	case name == "":
		return nil, badInputf("the name of the scenario is empty")
	case flags.out == "" && !flags.dryRun:
		return nil, errNoFolder
	}
	s, err := a.readScenario(name, &flags.scenario)
	if err == nil && variesProtocol(s) && a.attached.programs.Protocol() != "" {
		flags.scenario.keepProtocol = true
		s, err = a.readScenario(name, &flags.scenario)
	}
	if err != nil {
		return nil, err
	}
	// The folder's study must say what was run, and an input is never rewritten.
	if flags.out != "" && len(flags.scenario.overrides()) > 0 && study.IsOwnStudy(flags.out, s.File()) {
		return nil, badInputf("%s is the results folder's own study, so --set and --seed cannot change it; edit the file, or use another --out", name)
	}
	plan, err := study.NewPlan(ctx, s)
	if err != nil {
		return nil, badInput(err)
	}
	for _, note := range plan.Notes {
		a.log.Info(note)
	}
	return plan, nil
}

func variesProtocol(s *scenarios.Scenario) bool {
	return s.Sweep != nil && slices.ContainsFunc(s.Sweep.Paths(), func(path string) bool { return path == "protocol" || path == "protocol.name" })
}

func (a *app) warnOfFolder(folder *study.Folder) {
	for _, warning := range folder.Warnings() {
		a.log.Warn(text.Printable(warning))
	}
}

// claim counts a folder that cannot be written as bad input, unless the disk is full.
func claim(folder *study.Folder) error {
	err := folder.Claim()
	if outfile.IsFullDisk(err) {
		return err
	}
	return badInput(err)
}

func unfinished(folder *study.Folder, shard study.Shard) []study.Task {
	return slices.DeleteFunc(folder.Tasks(shard), study.Task.Done)
}

func (a *app) countRuns(plan *study.Plan, folder *study.Folder, flags *sweepFlags) error {
	summary := newStudySummary(folder, flags.shard)
	work := plan.SensorRounds(unfinished(folder, flags.shard))
	if flags.json {
		return a.printJSON(map[string]any{
			"format": study.Format, "points": summary.Points, "runs": summary.Runs, "done": summary.Done, "sensor_rounds_left": work,
		})
	}
	var page report.Page
	page.Line("%s", summary.headline(folder, flags.shard))
	if folder.IntervalWidth > 0 {
		page.Line("A point gets up to %s, until its intervals are at most %v wide.", text.Plural(folder.MaxReplications, "replication"), folder.IntervalWidth)
	}
	if folder.Goal != nil {
		page.Line("The best point then gets fresh replications, to confirm it.")
	}
	page.Line("%s to do, %s already done: %s million sensor-rounds.", text.Count(summary.Runs-summary.Done), text.Count(summary.Done), text.Count(int64(min(1e18, math.Ceil(work/1e6)))))
	return page.Print(a.stdout)
}

func (a *app) submit(ctx context.Context, folder *study.Folder, options []string, flags *sweepFlags) error {
	tasks := unfinished(folder, study.Whole)
	if len(tasks) == 0 {
		a.log.Info("no run is missing, so nothing was submitted")
		return a.finishStudy(folder, study.Whole, new(0), &flags.outputFlags)
	}
	submission := slurm.Submission{Folder: folder.Path, Shards: flags.slurm, Options: options, Jobs: flags.jobs, SweepFlags: a.attached.asFlags()}
	for _, task := range tasks {
		submission.Indexes = append(submission.Indexes, task.Shard(flags.slurm))
	}
	slices.Sort(submission.Indexes)
	if submission.Indexes = slices.Compact(submission.Indexes); flags.pdf {
		submission.MergeFlags = []string{"--pdf"}
	}
	jobs, err := submission.Submit(ctx, a.stderr)
	if err != nil {
		return err
	}
	summary := newStudySummary(folder, study.Whole)
	if summary.Slurm = &jobs; flags.json {
		return a.printJSON(summary)
	}
	var page report.Page
	page.Line("%s", summary.headline(folder, study.Whole))
	page.Line("Submitted %s as job array %s (tasks %s), and its merge as job %s.", text.Plural(len(tasks), "run"), jobs.Array, jobs.Tasks, jobs.Merge)
	if jobs.Cluster != "" {
		page.Line("They are on the cluster %s: give squeue and scancel --clusters=%[1]s.", jobs.Cluster)
	}
	page.Line("The merge writes the results in %s. The logs are in its folder %s.", folder.Path, slurm.LogFolder)
	page.Line("If a task is lost, the same command submits only what is missing.")
	return page.Print(a.stdout)
}
