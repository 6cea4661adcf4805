package web

import (
	"math"
	"net/http"
	"strconv"
	"time"

	"tapian/metadata"
)

// unrequestedWait is the Retry-After for an archived master whose restore is not known to be under way.
const unrequestedWait = time.Hour

// explainArchived words the wait for an archived master, and says in Retry-After how long it is.
func explainArchived(header http.Header, archived *metadata.ArchivedError) *metadata.Error {
	wait := unrequestedWait
	if !archived.ReadyAt.IsZero() {
		wait = max(time.Until(archived.ReadyAt), time.Minute)
	}
	header.Set("Cache-Control", "no-store")
	header.Set("Retry-After", strconv.Itoa(int(math.Ceil(wait.Seconds()))))

	switch {
	case archived.ReadyAt.IsZero():
		return metadata.Errorf(metadata.Unavailable, "",
			"The master is in archive storage, and its restore could not be requested. Tell an admin, who will find the cause in the log.")
	case wait <= time.Hour:
		return metadata.Errorf(metadata.Unavailable, "",
			"The master is in archive storage, and its restore has been requested. Come back within the hour.")
	default:
		return metadata.Errorf(metadata.Unavailable, "",
			"The master is in archive storage, and its restore has been requested. Come back in about %d hours.", int(math.Ceil(wait.Hours())))
	}
}
