package accounts

import (
	"sync"
	"time"

	"github.com/golang/groupcache/lru"
)

// A name may be tried so often from one address, and then once more each minute.
// Counting by both means that a stranger cannot lock a user out, and one
// forgetful reader cannot lock out a reading room.
const (
	freeTries = 10
	tryEvery  = time.Minute
)

type throttle struct {
	mutex sync.Mutex
	// paidUntil is when all of a key's tries will have been made up for.
	paidUntil *lru.Cache
}

func newThrottle() *throttle { return &throttle{paidUntil: lru.New(50_000)} }

// try counts a try before its result is known, so that parallel ones gain nothing.
func (t *throttle) try(key string, now time.Time) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	found, _ := t.paidUntil.Get(key)
	until, _ := found.(time.Time)
	if until.Before(now) {
		until = now
	}
	if until = until.Add(tryEvery); until.Sub(now) > freeTries*tryEvery {
		return false
	}
	t.paidUntil.Add(key, until)
	return true
}

func (t *throttle) forget(key string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.paidUntil.Remove(key)
}
