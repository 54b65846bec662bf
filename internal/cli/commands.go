package cli

import "github.com/spf13/cobra"

func (a *app) addCommands(root *cobra.Command) {
	root.AddCommand(a.listCommand(), a.showCommand(), a.optimumCommand(), a.runCommand(), a.sweepCommand(), a.ratesCommand(), a.tuneCommand(), a.learnCommand())
	root.SetHelpCommand(a.helpCommand())
}
