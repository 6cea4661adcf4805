package batch

import (
	"encoding/json"
	"math"

	"tapian/metadata/internal/database"
	"tapian/metadata/internal/fault"
	"tapian/metadata/internal/history"
	"tapian/metadata/internal/schema"
	"tapian/metadata/internal/store"
)

// Skip is a record that a batch left alone, and why.
type Skip struct {
	ID      string
	Refusal *fault.Error
}

// Skips returns a page of the records that a batch left alone, in the order in which it came to them.
func Skips(s *store.Session, id string, offset, limit int) ([]Skip, error) {
	if _, err := find(s, id); err != nil {
		return nil, err
	}
	var rows []struct{ Record, Refusal string }
	err := s.Select(&rows, "SELECT record, refusal FROM batch_skips WHERE batch = ? ORDER BY position LIMIT ? OFFSET ?",
		id, min(max(limit, 1), database.ChunkSize), max(offset, 0))
	if err != nil {
		return nil, err
	}
	skips := make([]Skip, len(rows))
	for i, r := range rows {
		skips[i] = Skip{ID: history.RecordOf(r.Record), Refusal: decodeRefusal(r.Refusal)}
	}
	return skips, nil
}

// encodeRefusal keeps the first refusal in an error untranslated, so that each reader gets it in their own language.
func encodeRefusal(err error) string { return schema.Encode(fault.Refusals(err)[0]) }

// decodeRefusal returns nil for an empty text.
func decodeRefusal(encoded string) *fault.Error {
	var refusal *fault.Error
	_ = json.Unmarshal([]byte(encoded), &refusal)
	if refusal == nil {
		return nil
	}
	// JSON has turned the counts in a message into floats, which %d does not take.
	for i, arg := range refusal.Args {
		if number, ok := arg.(float64); ok && number == math.Trunc(number) {
			refusal.Args[i] = int(number)
		}
	}
	return refusal
}
