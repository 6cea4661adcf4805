package media

import (
	"context"
	"crypto/rand"
	"maps"
	"regexp"
	"strings"
	"time"

	"tapian/internal/element"
	"tapian/metadata/internal/clause"
	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/jobs"
	"tapian/metadata/internal/policy"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// NewImage is a master that has arrived, and what its sender said of it.
type NewImage struct {
	// Fields are elements of Images. They must include file_name. Without a rubbing or a seal
	// they may name the collection in whose inbox the image is to wait.
	Fields schema.Record
	SHA256 string
	Size   int64
	Format string
	// Replace makes this a re-scan: of the image with that id or, if it is
	// ReplaceByName, of the rubbing's image with the same file name.
	Replace string
}

// ReplaceByName is a value for NewImage.Replace.
const ReplaceByName = "true"

// pinLife is longer than any upload takes to be stored. A pin keeps a purge from deleting a master meanwhile.
const pinLife = 48 * time.Hour

func oldestLivePin() string { return database.Timestamp(time.Now().Add(-pinLife)) }

var digestPattern = regexp.MustCompile(`^[0-9a-f]{64}$`)

// IsDigest reports whether a text is a SHA-256, as the catalogue writes them.
func IsDigest(text string) bool { return digestPattern.MatchString(text) }

// Add catalogues a master and queues it. If the rubbing has these bytes already, it returns that image and false.
// Keep must make the master durable. It is called after the checks have passed and before the commit.
func (l *Library) Add(ctx context.Context, viewer policy.Viewer, image NewImage, keep func() error) (schema.Record, bool, error) {
	if err := viewer.MayWrite(schema.Images); err != nil {
		return nil, false, err
	}
	pin := rand.Text()
	// The pin guards only this upload, which a power cut would end.
	err := l.store.Write(database.WithoutSync(ctx), viewer, func(s *store.Session) error {
		if err := rehearseAdding(s, image); err != nil {
			return err
		}
		return s.Insert("master_pins", database.Cells{"pin": pin, "sha256": image.SHA256, "pinned_at": database.Now()})
	})
	if err != nil {
		return nil, false, err
	}
	if err := keep(); err != nil {
		return nil, false, err
	}

	var added bool
	record, err := l.store.WriteRecord(ctx, viewer, schema.Images, func(s *store.Session) (id string, err error) {
		id, added, err = addRecord(s, image)
		if err != nil {
			return "", err
		}
		if err := l.queueStored(s, id, image.SHA256, added); err != nil {
			return "", err
		}
		return id, s.Exec("DELETE FROM master_pins WHERE pin = ? OR pinned_at < ?", pin, oldestLivePin())
	})
	return record, added, err
}

// queueStored queues an image whose master has just been stored, if it is new or had failed.
// A failed image's master may have been missing or damaged, and is whole now.
func (l *Library) queueStored(s *store.Session, id, digest string, isNew bool) error {
	hadFailed, err := s.Has("images", clause.When("id = ? AND status = ?", id, jobs.Failed))
	if err != nil {
		return err
	}
	if err := l.masterStored(s, digest); err != nil {
		return err
	}
	if !isNew && !hadFailed {
		return nil
	}
	return l.queue.Enqueue(s.Conn, id)
}

// Check reports what Add would refuse, before the master is sent.
func (l *Library) Check(ctx context.Context, viewer policy.Viewer, image NewImage) error {
	hasDigest := image.SHA256 != ""
	if hasDigest && !IsDigest(image.SHA256) {
		return fault.Errorf(fault.Invalid, element.SHA256, "A SHA-256 has 64 hexadecimal digits.")
	}
	if !hasDigest {
		image.SHA256 = strings.Repeat("0", 64)
	}
	image.Size = 1

	err := l.store.Write(database.WithoutSync(ctx), viewer, func(s *store.Session) error { return rehearseAdding(s, image) })
	if !hasDigest && isOnlyDuplicateName(err) {
		// The image of that name may turn out to be this very file.
		return nil
	}
	return err
}

func isOnlyDuplicateName(err error) bool {
	refusals := fault.Refusals(err)
	return len(refusals) == 1 && refusals[0].Reason == fault.Conflict && refusals[0].Field == element.FileName
}

func rehearseAdding(s *store.Session, image NewImage) error {
	return s.Rehearse(func() error {
		_, _, err := addRecord(s, image)
		return err
	})
}

// addRecord returns the id of the new image, or else that of the one with the same bytes.
func addRecord(s *store.Session, image NewImage) (id string, added bool, err error) {
	fields := describedBy(image)
	record, err := s.Prepare(schema.Images, store.Typed, nil, fields)
	if err != nil {
		return "", false, err
	}
	if err := chooseInbox(s, record, image.Fields); err != nil {
		return "", false, err
	}
	// Looking among another collection's images for one to replace would tell of its restricted ones.
	if err := s.Viewer.MayChange(schema.Images, record); err != nil {
		return "", false, err
	}
	old, err := findReplaced(s, record, image.Replace)
	if err != nil {
		return "", false, err
	}
	if old != nil {
		record, err = s.Prepare(schema.Images, store.Typed, inheritance(old), fields)
		if err != nil {
			return "", false, err
		}
	}
	maps.Copy(record, Unprocessed(image, s.Viewer.Name))
	if rotation := record[element.Rotation]; rotation != nil {
		// A detail that is sent with a rotation is in the pixels of the turned picture.
		record[element.ShownRotation] = rotation
	}
	if err := policy.Permit(s.Viewer, schema.Images, old, record); err != nil {
		return "", false, err
	}

	twin, err := findRepeated(s, record, old != nil, fields)
	if err != nil {
		return "", false, err
	}
	if twin != "" {
		return twin, false, nil
	}

	if old != nil {
		err = saveRescan(s, old, record)
	} else {
		err = s.SavePermitted(schema.Images, history.Create, nil, record)
	}
	if err != nil {
		return "", false, err
	}
	return record.ID(), true, nil
}

// findRepeated returns the id of the image that an upload only repeats, or "".
// If that waits in the inbox and the upload has a rubbing or a seal, it goes there.
func findRepeated(s *store.Session, image schema.Record, isRescan bool, sent schema.Record) (string, error) {
	hasHolder := schema.HolderOf(image) != ""
	if hasHolder || isRescan {
		twin, err := findTwin(s, image)
		if err != nil || twin != "" || isRescan {
			return twin, err
		}
	}

	earlier, err := findSentBefore(s, image)
	if err != nil || earlier == "" || !hasHolder {
		return earlier, err
	}
	return earlier, takeFromInbox(s, earlier, sent, image)
}

// Unprocessed gives the elements that the system writes of an image which has just arrived.
func Unprocessed(image NewImage, uploader string) schema.Record {
	return schema.Record{
		element.SHA256:     image.SHA256,
		element.Size:       image.Size,
		element.Format:     image.Format,
		element.Status:     jobs.Queued,
		element.Progress:   int64(0),
		element.UploadedBy: uploader,
	}
}

// Retry queues a failed image again.
func (l *Library) Retry(s *store.Session, id string) error {
	image, err := s.FindToChange(schema.Images, id, 0)
	if err != nil {
		return err
	}
	if image[element.Status] != jobs.Failed {
		return fault.Errorf(fault.Conflict, "", "Only an image that has failed can be retried.")
	}
	return l.queue.Enqueue(s.Conn, id)
}

// Rebuild queues images again, or all of them if no id is given, and returns their number.
func (l *Library) Rebuild(s *store.Session, ids []string) (int, error) {
	for _, id := range ids {
		_, err := s.Stored(schema.Images, id)
		if fault.IsRefusal(err) {
			return 0, fault.Errorf(fault.NotFound, "", "No record with the id or number %q was found.", id)
		}
		if err != nil {
			return 0, err
		}
	}
	if len(ids) == 0 {
		if err := s.Select(&ids, "SELECT id FROM images ORDER BY number"); err != nil {
			return 0, err
		}
	}
	return len(ids), l.queue.EnqueueBehindUploads(s.Conn, ids)
}
