package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/internal/keys"
	"github.com/ehnet/ehnet/scenarios"
)

// scenarioFlags are the options of every command that takes a scenario.
type scenarioFlags struct {
	sets []string
	seed string
	// keepProtocol is for a command that names protocols, of which an attached one is just one.
	keepProtocol bool
}

func (f *scenarioFlags) addTo(command *cobra.Command) {
	command.Flags().StringArrayVar(&f.sets, "set", nil, "override a key of the scenario, as `path=value`; may repeat")
	completeFlag(command, "set", completeOverride)
	command.ValidArgsFunction = completeScenario
}

// addSeedTo is for the commands that run the scenario, and so gives them --attach too.
func (f *scenarioFlags) addSeedTo(command *cobra.Command) {
	addAttach(command)
	command.Flags().Func("seed", "use seed `N` in place of the scenario's", func(seed string) error {
		f.seed = "seed=" + seed
		return nil
	})
}

func (f *scenarioFlags) overrides() []string {
	if f.seed == "" {
		return f.sets
	}
	return append(slices.Clone(f.sets), f.seed)
}

// loadScenario loads the scenario that args name, or the default one, and logs the loader's notes.
func (a *app) loadScenario(args []string, flags *scenarioFlags) (*scenarios.Scenario, error) {
	name := ""
	if len(args) > 0 {
		if name = args[0]; name == "" {
			return nil, badInputf("the name of the scenario is empty")
		}
	}
	s, err := a.readScenario(name, flags)
	if err != nil {
		return nil, err
	}
	for _, note := range s.Notes() {
		a.log.Info(note)
	}
	return s, nil
}

// readScenario applies the flags, and then further overrides.
func (a *app) readScenario(name string, flags *scenarioFlags, overrides ...string) (*scenarios.Scenario, error) {
	overrides = slices.Concat(flags.overrides(), overrides)
	if protocol := a.attached.programs.Protocol(); protocol != "" && !flags.keepProtocol {
		overrides = slices.Insert(overrides, 0, "protocol.name="+protocol)
	}
	s, err := scenarios.Load(name, overrides...)
	if err != nil {
		return nil, a.attached.explain(err)
	}
	s.Attached = a.attached.programs
	return s, nil
}

// completeFlag panics if there is no such flag, which any test of the command shows.
func completeFlag(command *cobra.Command, flag string, complete cobra.CompletionFunc) {
	if err := command.RegisterFlagCompletionFunc(flag, complete); err != nil {
		panic(err)
	}
}

// completeScenario offers the shipped names that fit, and files if none does.
func completeScenario(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	names := slices.DeleteFunc(scenarios.Names(), func(name string) bool { return !strings.HasPrefix(name, typed) })
	return names, cobra.ShellCompDirectiveDefault
}

func completeOverride(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	var offers []string
	path, _, hasValue := strings.Cut(typed, "=")
	for _, key := range keys.Describe(scenarios.Default()) {
		if !hasValue && strings.HasPrefix(key.Path, typed) && !strings.Contains(key.Path, "[]") {
			offers = append(offers, cobra.CompletionWithDesc(key.Path+"=", key.Doc))
		}
		for _, choice := range key.Choices {
			if hasValue && key.Path == path {
				offers = append(offers, cobra.CompletionWithDesc(path+"="+choice.Name, choice.Summary))
			}
		}
	}
	if hasValue {
		return offers, cobra.ShellCompDirectiveNoFileComp
	}
	return offers, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}
