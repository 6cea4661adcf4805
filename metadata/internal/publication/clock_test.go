package publication_test

import (
	"testing"
	"time"

	"tapian/internal/testenv"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/publication"
	"tapian/metadata/internal/upgrade"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, location string) *database.DB {
	db, err := database.Open(t.Context(), location, upgrade.Migrations())
	must(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

func TestNoTimeIsToldThatIsAheadOfAnUnfinishedWrite(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, location string) {
		writer, server := open(t, location), open(t, location)
		var clock publication.Clock

		// publish returns the time that the server tells between the stamp and the commit, and the stamp.
		publish := func(number int) (told, stamp time.Time) {
			must(t, writer.Write(t.Context(), func(conn database.Conn) (err error) {
				must(t, conn.Exec("INSERT INTO publications VALUES (?, 'bronze', '', 'new')", number))
				must(t, publication.Stamp(conn))
				told, err = clock.Until(t.Context(), server, 20*time.Millisecond)
				return err
			}))
			found, _, err := publication.List(server.Reader(t.Context()), publication.Query{ByTime: true, Offset: number - 1, Limit: 1})
			must(t, err)
			return told, found[0].At
		}

		for number := 1; number <= 3; number++ {
			if number == 3 {
				// A clock that was years fast has told the time, and has been put right since.
				must(t, writer.Write(t.Context(), func(conn database.Conn) error {
					must(t, conn.Exec("DELETE FROM publication_clock"))
					return conn.Exec("INSERT INTO publication_clock VALUES (1, ?)", database.Timestamp(time.Now().AddDate(3, 0, 0)))
				}))
			}
			told, stamp := publish(number)
			if !stamp.After(told) {
				t.Errorf("rubbing %d has the stamp %v, and was not visible when %v was told", number, stamp, told)
			}

			told, err := clock.Until(t.Context(), server, time.Minute)
			must(t, err)
			if told.Before(stamp) {
				t.Errorf("%v was told after the stamp %v was visible", told, stamp)
			}
		}
	})
}
