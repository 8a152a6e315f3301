package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ehnet/ehnet/emulator"
	"github.com/ehnet/ehnet/internal/report"
	"github.com/ehnet/ehnet/internal/text"
	"github.com/ehnet/ehnet/scenarios"
)

type shippedScenario struct {
	Name    string `json:"name"`
	Summary string `json:"summary"`
	Source  string `json:"source"`
}

func shipped(name string) (shippedScenario, bool) {
	source, ok := scenarios.Source(name)
	firstLine, _, _ := strings.Cut(string(source), "\n")
	return shippedScenario{name, strings.TrimSpace(strings.TrimPrefix(firstLine, "#")), string(source)}, ok
}

func (a *app) scenariosCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "scenarios [NAME]",
		Short: "List the shipped scenarios, or print one",
		Example: `  ehnet scenarios
  ehnet scenarios paper-dfa > my.yaml`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(scenarios.Names(), cobra.ShellCompDirectiveNoFileComp),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return a.listScenarios(asJSON)
			}
			one, ok := shipped(args[0])
			if !ok {
				return badInputf("no shipped scenario is called %s; %s", text.Quote(args[0]), text.Suggest(args[0], scenarios.Names()))
			}
			if asJSON {
				return a.printJSON(one)
			}
			_, err := fmt.Fprint(a.stdout, one.Source)
			return err
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print one JSON document")
	return command
}

func (a *app) listScenarios(asJSON bool) error {
	var all []shippedScenario
	var page report.Page
	table := page.Table("ll")
	for _, name := range scenarios.Names() {
		one, _ := shipped(name)
		all = append(all, one)
		table.Row(one.Name, one.Summary)
	}
	if asJSON {
		return a.printJSON(all)
	}
	return page.Print(a.stdout)
}

func (a *app) validateCommand() *cobra.Command {
	var (
		flags            scenarioFlags
		asJSON, resolved bool
	)
	command := &cobra.Command{
		Use:   "validate SCENARIO",
		Short: "Check a scenario without running it",
		Long:  "Check a scenario without running it, and list all that is wrong with it.",
		Example: `  ehnet validate my.yaml
  ehnet validate my.yaml --set protocol.name=fa --resolved`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			s, err := a.loadScenario(args, &flags)
			if err != nil {
				return err
			}
			if err := emulator.Check(s); err != nil {
				return err
			}
			return a.printValid(args[0], s, asJSON, resolved)
		},
	}
	flags.addTo(command)
	addAttach(command)
	command.Flags().BoolVar(&resolved, "resolved", false, "print the scenario as YAML, with every default filled in")
	command.Flags().BoolVar(&asJSON, "json", false, "print the run id and the resolved scenario as one JSON document")
	command.MarkFlagsMutuallyExclusive("resolved", "json")
	return command
}

func (a *app) printValid(name string, s *scenarios.Scenario, asJSON, resolved bool) error {
	runID, err := emulator.RunID(s)
	if err != nil {
		return err
	}
	if asJSON {
		return a.printJSON(map[string]any{"valid": true, "run_id": runID, "scenario": s})
	}
	out := []byte(text.Printable(name) + " is valid: " + report.Describe(s) + "\n")
	if resolved {
		if out, err = s.YAML(); err != nil {
			return err
		}
	}
	_, err = a.stdout.Write(out)
	return err
}

func (a *app) schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of scenario files, for editors",
		Long: `Print the JSON Schema of scenario files. Save it, and an editor with a YAML
language server completes and checks any scenario whose first line is

  # yaml-language-server: $schema=ehnet.schema.json`,
		Example: "  ehnet schema > ehnet.schema.json",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			schema, err := scenarios.Schema()
			if err == nil {
				_, err = fmt.Fprintf(a.stdout, "%s\n", schema)
			}
			return err
		},
	}
}
