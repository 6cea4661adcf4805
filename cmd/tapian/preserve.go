package main

import (
	"cmp"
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
			return work(cmd, args, withRestoreChoice(cmd, a.Archive()))
		})
		return cmd
	}
	restoring := command("restore DIR", "Check a backup, and load it into an empty installation", cobra.ExactArgs(1), true, restore)
	restoring.Flags().Bool("without-faulty", false, "go on even if masters in the backup are damaged or missing")
	verifying := command("verify", "Read every master against its checksum", cobra.NoArgs, false, verify)
	addRestoreArchivedFlag(verifying)
	backingUp := command("backup DIR", "Copy the catalogue, accounts and new masters to a folder", cobra.ExactArgs(1), false, backup)
	addRestoreArchivedFlag(backingUp)
	return []*cobra.Command{
		verifying,
		command("rebuild [IMAGE…]", "Queue images, or all of them, for new derivatives", cobra.ArbitraryArgs, false, rebuild),
		backingUp,
		restoring,
	}
}

func verify(cmd *cobra.Command, _ []string, a preserve.Archive) error {
	found, err := a.Verify(cmd.Context(), metadata.FixityQuery{}, 0)
	orphans, unlisted := a.Store.Orphans(cmd.Context(), a.Catalogue, operator)
	for _, key := range orphans {
		fmt.Fprintln(cmd.OutOrStdout(), "orphaned object:", key)
	}
	summary := fmt.Sprintf("Checked %d masters.", found.Masters-found.Archived-len(found.Unreachable))
	conclusion := conclude(cmd, found, summary, "upload the same files again to mend them")
	// A run that failed has the exit status of a failure, whatever it had found until then.
	return cmp.Or(errors.Join(err, unlisted), conclusion)
}

func rebuild(cmd *cobra.Command, ids []string, a preserve.Archive) error {
	queued, err := a.Catalogue.Rebuild(cmd.Context(), operator, ids...)
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Queued %d images. A running tapian serve or tapian worker rebuilds them.\n", queued)
	health, err := a.Catalogue.Health(cmd.Context())
	if err != nil {
		return err
	}
	if health.ArchivedMasters > 0 {
		fmt.Fprintln(cmd.OutOrStdout(), restoreNotice)
	}
	return nil
}

const restoreNotice = "For each archived master the worker asks for a restore, for which the storage may charge, and goes on when it is done. " +
	"That takes up to two days."

func bag(cmd *cobra.Command, a preserve.Archive, folder, collection string) error {
	found, err := a.Bag(cmd.Context(), folder, collection)
	if err != nil || found.IsWhole() {
		return err
	}
	return conclude(cmd, found, "No bag was written.", "upload the same files again to mend them")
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
	// Archived masters were found in the storage, so the installation does not lack them.
	if found.Archived > 0 {
		fmt.Fprintf(cmd.OutOrStdout(), "%d masters are not in the backup, but are archived in the storage. %s\n", found.Archived, restoreNotice)
		found.Archived = 0
	}
	if !found.IsWhole() && !withoutFaulty {
		return conclude(cmd, found, "The catalogue was not restored.", "mend the backup, or pass --without-faulty")
	}
	restored := found.Masters - len(found.Faults) - len(found.Unreachable)
	summary := fmt.Sprintf("Restored the catalogue and %d masters. A worker makes the derivatives.", restored)
	return conclude(cmd, found, summary, "upload the same files again to mend them")
}
