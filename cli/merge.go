package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/internal/study"
	"github.com/ehnet/ehnet/internal/text"
)

func (a *app) mergeCommand() *cobra.Command {
	var flags outputFlags
	command := &cobra.Command{
		Use:   "merge DIR... --out DIR",
		Short: "Join the shards of a study, and write its results",
		Long: `Check that the folders hold one study, gather their runs, and write the same
results as a single sweep. If runs are missing, it names them and exits with 1.
It runs only the fresh replications that confirm the answer of a study with
minimize or maximize. The output may be one of the folders.`,
		Example: `  ehnet merge shard-0 shard-1 --out results
  ehnet merge results --out results --pdf`,
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE:              func(command *cobra.Command, args []string) error { return a.merge(command.Context(), args, &flags) },
	}
	flags.addTo(command)
	return command
}

func (a *app) merge(ctx context.Context, paths []string, flags *outputFlags) error {
	if flags.out == "" {
		return errNoFolder
	}
	merge, err := study.OpenMerge(paths, flags.out)
	if err != nil {
		return badInput(err)
	}
	if err := claim(merge.Out); err != nil {
		return err
	}
	if err := merge.Copy(); err != nil {
		return err
	}
	for _, folder := range merge.In {
		if folder.Path != merge.Out.Path {
			a.warnOfFolder(folder)
		}
	}
	a.warnOfFolder(merge.Out)
	ran, err := a.confirm(ctx, merge.Out)
	if err != nil {
		return err
	}
	return a.finishStudy(merge.Out, study.Whole, ran, flags)
}

// confirm does the runs that no shard could, since only all of them together show which point is best.
// It returns how many, or nil. Those that it cannot do are left to be named as missing.
func (a *app) confirm(ctx context.Context, folder *study.Folder) (*int, error) {
	var ran *int
	if !folder.AwaitsConfirmation() {
		return ran, nil
	}
	plan, err := folder.Plan(ctx)
	if err != nil {
		a.log.Warn(text.Printable("the best point cannot be confirmed here: " + err.Error()))
		return ran, context.Cause(ctx)
	}
	ran = new(0)
	*ran, err = plan.Confirm(ctx, folder, a.workers(0))
	return ran, err
}
