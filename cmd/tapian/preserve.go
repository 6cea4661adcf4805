package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"tapian/internal/app"
	"tapian/internal/preserve"
	"tapian/metadata"
)

func preserveCommands() []*cobra.Command {
	command := func(use, short string, args cobra.PositionalArgs, isNew bool, work func(*cobra.Command, []string, preserve.Archive) error) *cobra.Command {
		cmd := &cobra.Command{Use: use, Short: short, Args: args}
		location := locationFlags(cmd, defaultData)
		if !isNew {
			cmd.PreRunE = func(*cobra.Command, []string) error { return location.Exists() }
		}
		cmd.RunE = withApp(location.Open, func(cmd *cobra.Command, args []string, a *app.App) error {
			return work(cmd, args, a.Archive())
		})
		return cmd
	}
	restoring := command("restore DIR", "Check a backup, and load it into an empty installation", cobra.ExactArgs(1), true, restore)
	restoring.Flags().Bool("without-faulty", false, "go on even if masters in the backup are damaged or missing")
	return []*cobra.Command{
		command("verify", "Read every master against its checksum", cobra.NoArgs, false, verify),
		command("rebuild [IMAGE…]", "Queue images, or all of them, for new derivatives", cobra.ArbitraryArgs, false, rebuild),
		command("backup DIR", "Copy the catalogue, accounts and new masters to a folder", cobra.ExactArgs(1), false, backup),
		restoring,
	}
}

// conclude prints the faults and a summary. Any fault is an error, with advice.
func conclude(cmd *cobra.Command, found preserve.Findings, summary, advice string) error {
	for _, line := range append(found.Faults, summary) {
		fmt.Fprintln(cmd.OutOrStdout(), line)
	}
	if found.Faults != nil {
		return fmt.Errorf("%d of %d masters are at fault; %s", len(found.Faults), found.Masters, advice)
	}
	return nil
}

func verify(cmd *cobra.Command, _ []string, a preserve.Archive) error {
	found, err := a.Verify(cmd.Context(), metadata.FixityQuery{}, 0)
	orphans, unlisted := a.Store.Orphans(cmd.Context(), a.Catalogue, operator)
	for _, key := range orphans {
		fmt.Fprintln(cmd.OutOrStdout(), "orphaned object:", key)
	}
	return errors.Join(err, unlisted, conclude(cmd, found, fmt.Sprintf("Checked %d masters.", found.Masters), "upload the same files again to mend them"))
}

func rebuild(cmd *cobra.Command, ids []string, a preserve.Archive) error {
	queued, err := a.Catalogue.Rebuild(cmd.Context(), operator, ids...)
	if err == nil {
		fmt.Fprintf(cmd.OutOrStdout(), "Queued %d images. A running tapian serve or tapian worker rebuilds them.\n", queued)
	}
	return err
}

func backup(cmd *cobra.Command, args []string, a preserve.Archive) error {
	found, err := a.Backup(cmd.Context(), args[0])
	if err != nil {
		return err
	}
	return conclude(cmd, found, fmt.Sprintf("Backed up the catalogue, and copied %d of its %d masters.", found.Copied, found.Masters), "the backup lacks them")
}

func restore(cmd *cobra.Command, args []string, a preserve.Archive) error {
	withoutFaulty, _ := cmd.Flags().GetBool("without-faulty")
	found, err := a.Restore(cmd.Context(), args[0], withoutFaulty)
	if err != nil {
		return err
	}
	if found.Faults != nil && !withoutFaulty {
		return conclude(cmd, found, "The catalogue was not restored.", "mend the backup, or pass --without-faulty")
	}
	return conclude(cmd, found, fmt.Sprintf("Restored the catalogue and %d masters. A worker makes the derivatives.", found.Masters-len(found.Faults)), "upload the same files again to mend them")
}
