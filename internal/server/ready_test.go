package server_test

import (
	"testing"

	"tapian/internal/app"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

func TestReadinessWaitsForTheIndex(t *testing.T) {
	site := testsite.Start(t, app.Location{Database: testenv.Postgres(t)}, "")
	// While this lock is held, the index cannot read the rubbings.
	holder, err := site.Catalogue.DB().BeginTx(t.Context(), nil)
	testsite.Must(t, err)
	_, err = holder.ExecContext(t.Context(), "LOCK TABLE rubbings IN ACCESS EXCLUSIVE MODE")
	testsite.Must(t, err)

	site.Public.Get("/healthz").Want(200)
	site.Public.Get("/readyz").Want(503, "search index")
	testsite.Must(t, holder.Rollback())
	site.Public.Get("/readyz").Want(200)
}
