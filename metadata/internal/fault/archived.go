package fault

import "time"

// ArchivedError says that a master is in an archive tier, and cannot be read until it has been restored.
// It is neither a refusal nor a fault: work that meets it waits.
type ArchivedError struct {
	// ReadyAt is when the restore should be done. It is zero if none has been asked for.
	ReadyAt time.Time
}

func (e *ArchivedError) Error() string {
	if e.ReadyAt.IsZero() {
		return "the master is archived"
	}
	return "the master is archived, and should be restored by " + e.ReadyAt.UTC().Format(time.RFC3339)
}
