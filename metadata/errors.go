package metadata

import "tapian/metadata/internal/fault"

// Error is a refusal whose wording is meant for the user. Any other error is a
// fault of the system, and its wording is for the log.
type Error = fault.Error

// ArchivedError says that a master is in an archive tier, and cannot be read until it has been restored.
type ArchivedError = fault.ArchivedError

// Reason says in a word why something was refused.
type Reason = fault.Reason

// The reasons. The last four are also the error_code of a failed image.
const (
	Invalid         = fault.Invalid
	NotFound        = fault.NotFound
	Unauthenticated = fault.Unauthenticated
	Forbidden       = fault.Forbidden
	Conflict        = fault.Conflict
	Stale           = fault.Stale
	Throttled       = fault.Throttled
	Damaged         = fault.Damaged
	Unsupported     = fault.Unsupported
	TooLarge        = fault.TooLarge
	Unavailable     = fault.Unavailable
)

// Errorf makes an Error. The field is the path of the element at fault, if one is.
func Errorf(reason Reason, field, format string, args ...any) *Error {
	return fault.Errorf(reason, field, format, args...)
}

// Refusals lists every Error that err wraps or joins.
func Refusals(err error) []*Error { return fault.Refusals(err) }
