package main

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"tapian/internal/preserve"
)

// These end a command that found nothing wrong, but could not read every master.
var (
	errUnreachable = errors.New("masters could not be reached")
	errArchived    = errors.New("masters are archived")
)

// exitStatus lets a script tell a failure or damage from masters that were only not read.
func exitStatus(err error) int {
	switch {
	case errors.Is(err, errUnreachable):
		return 2
	case errors.Is(err, errArchived):
		return 3
	default:
		return 1
	}
}

const restoreArchivedFlag = "restore-archived"

func addRestoreArchivedFlag(cmd *cobra.Command) {
	cmd.Flags().Bool(restoreArchivedFlag, false, "ask the storage to restore the archived masters that are needed; it may charge for that")
}

// withRestoreChoice obeys the flag, in a command that has it.
func withRestoreChoice(cmd *cobra.Command, archive preserve.Archive) preserve.Archive {
	archive.RestoreArchived, _ = cmd.Flags().GetBool(restoreArchivedFlag)
	return archive
}

// conclude prints the findings and a summary. The error is about the gravest finding, and the advice is for faults.
func conclude(cmd *cobra.Command, found preserve.Findings, summary, advice string) error {
	for _, line := range slices.Concat(found.Faults, found.Unreachable, archivedLines(found), []string{summary}) {
		fmt.Fprintln(cmd.OutOrStdout(), line)
	}
	switch {
	case found.Faults != nil:
		return fmt.Errorf("%d of %d masters are at fault; %s", len(found.Faults), found.Masters, advice)
	case found.Unreachable != nil:
		return fmt.Errorf("%d of %d %w, which is no sign of damage; check the storage and its permissions, and run this again",
			len(found.Unreachable), found.Masters, errUnreachable)
	case found.Archived > 0:
		return fmt.Errorf("%d of %d %w, and were not read", found.Archived, found.Masters, errArchived)
	default:
		return nil
	}
}

func archivedLines(found preserve.Findings) []string {
	if found.Archived == 0 {
		return nil
	}
	count := fmt.Sprintf("Archived, and not read: %d masters, %.1f GB.", found.Archived, float64(found.ArchivedBytes)/1e9)
	if found.ReadyAt.IsZero() {
		return []string{count, "With --" + restoreArchivedFlag + " their restore is asked for, for which the storage may charge."}
	}
	return []string{count, "Their restore is asked for. Run this again after " + found.ReadyAt.Format(time.RFC3339) + "."}
}
