package object

import (
	"context"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/minio/minio-go/v7"
)

// ErrArchived is the error of Open for an object in an archive tier. Size still succeeds for such an object.
var ErrArchived = errors.New("the object is in an archive tier")

const intelligentTiering = "INTELLIGENT_TIERING"

// HasMasterClass reports whether masters are stored in a class of their own.
func (s *S3) HasMasterClass() bool { return s.masterClass != "" }

// PutMaster is Put, in the storage class for masters.
func (s *S3) PutMaster(ctx context.Context, key string, write func(io.Writer) error) error {
	return s.put(ctx, key, s.masterClass, write)
}

func (s *S3) stat(ctx context.Context, key string) (minio.ObjectInfo, error) {
	name, err := s.name(key)
	if err != nil {
		return minio.ObjectInfo{}, err
	}
	info, err := s.client.StatObject(ctx, s.bucket, name, minio.StatObjectOptions{})
	return info, describe("finding", key, err)
}

// HasRestoredCopy reports whether an object can be read only through a restored copy, which will expire.
func (s *S3) HasRestoredCopy(ctx context.Context, key string) (bool, error) {
	info, err := s.stat(ctx, key)
	if err != nil {
		return false, err
	}
	return info.Restore != nil && !info.Restore.ExpiryTime.IsZero(), nil
}

// Restoring is a restore that is under way.
type Restoring struct {
	// IsNew is false if it had been asked for before.
	IsNew bool
	// Takes is how long such a restore usually takes at most.
	Takes time.Duration
}

// Restore asks for an archived object to be made readable, unless that has been asked already.
func (s *S3) Restore(ctx context.Context, key string) (Restoring, error) {
	info, err := s.stat(ctx, key)
	if err != nil {
		return Restoring{}, err
	}
	class := strings.ToUpper(info.Metadata.Get("X-Amz-Storage-Class"))
	takes := restoreTime(class, s.restoreTier)
	if info.Restore != nil && info.Restore.OngoingRestore {
		return Restoring{Takes: takes}, nil
	}

	name, err := s.name(key)
	if err != nil {
		return Restoring{}, err
	}
	err = s.client.RestoreObject(ctx, s.bucket, name, "", s.restoreRequest(class))
	switch minio.ToErrorResponse(err).Code {
	case "RestoreAlreadyInProgress":
		return Restoring{Takes: takes}, nil
	case "ObjectAlreadyInActiveTierError":
		// An earlier restore has ended since the object was read.
		return Restoring{IsNew: true}, nil
	}
	return Restoring{IsNew: true, Takes: takes}, describe("restoring", key, err)
}

func (s *S3) restoreRequest(class string) minio.RestoreRequest {
	var request minio.RestoreRequest
	// Intelligent-Tiering moves the object itself back, and refuses a number of days.
	if class != intelligentTiering {
		request.SetDays(s.restoreDays)
	}
	if tier := tierFor(class, s.restoreTier); tier != "" {
		request.SetGlacierJobParameters(minio.GlacierJobParameters{Tier: tier})
	}
	return request
}

// mayBeDeep reports whether a class is of the slower kind. Intelligent-Tiering has tiers of both kinds.
func mayBeDeep(class string) bool {
	return strings.Contains(class, "DEEP") || strings.Contains(class, "COLD") || class == intelligentTiering
}

// tierFor gives the speed to ask for. Deep archives have no expedited restores.
func tierFor(class string, wanted minio.TierType) minio.TierType {
	if wanted == minio.TierExpedited && mayBeDeep(class) {
		return minio.TierStandard
	}
	return wanted
}

// restoreTime has the upper ends of the times that Amazon gives. No server tells its own.
func restoreTime(class string, wanted minio.TierType) time.Duration {
	tier := tierFor(class, wanted)
	switch {
	case tier == minio.TierExpedited:
		return 5 * time.Minute
	case tier == minio.TierBulk && mayBeDeep(class):
		return 48 * time.Hour
	case tier == minio.TierBulk || mayBeDeep(class):
		return 12 * time.Hour
	default:
		return 5 * time.Hour
	}
}
