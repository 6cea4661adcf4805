// Package throttle limits how often each of many keys may do something.
package throttle

import (
	"sync"
	"time"

	"github.com/golang/groupcache/lru"
)

// Throttle allows each key a burst, and then a steady rate. It is safe for concurrent use.
type Throttle struct {
	burst int
	every time.Duration
	mutex sync.Mutex
	// paidUntil is when all of a key's tries will have been made up for.
	paidUntil *lru.Cache
}

// New allows so many tries at once, and one more after each interval.
func New(burst int, every time.Duration) *Throttle {
	return &Throttle{burst: burst, every: every, paidUntil: lru.New(50_000)}
}

// Try counts a try, unless it is one too many.
func (t *Throttle) Try(key string, now time.Time) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	found, _ := t.paidUntil.Get(key)
	until, _ := found.(time.Time)
	if until.Before(now) {
		until = now
	}
	if until = until.Add(t.every); until.Sub(now) > time.Duration(t.burst)*t.every {
		return false
	}
	t.paidUntil.Add(key, until)
	return true
}

// Forget gives a key its whole burst back.
func (t *Throttle) Forget(key string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.paidUntil.Remove(key)
}
