package jobs

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

// maxSmallSlots bounds the memory of the small images together, on a machine of many cores.
const maxSmallSlots = 8

// slots bounds the images that one process has in hand. Each begins in a large slot, since its size is not known yet.
// One that proves small moves to a small slot if any is free, which lets the next image begin.
type slots struct {
	large, small           *semaphore.Weighted
	largeCount, smallCount int64
	// claimed counts the jobs that have been taken from the queue, and hold or await a large slot.
	claimed atomic.Int64
	// freed is signalled when another job may be taken.
	freed signal
}

func newSlots(workers int) *slots {
	s := &slots{
		largeCount: int64(workers),
		smallCount: int64(min(runtime.GOMAXPROCS(0), maxSmallSlots)),
		freed:      newSignal(),
	}
	s.large = semaphore.NewWeighted(s.largeCount)
	s.small = semaphore.NewWeighted(s.smallCount)
	return s
}

// wanted is how many jobs could begin now. Any more are left in the queue, for other processes.
func (s *slots) wanted() int { return int(s.largeCount - s.claimed.Load()) }

// holding is the slots of one claimed job. It is used by one goroutine.
type holding struct {
	slots        *slots
	large, small int64
}

// acquire waits for a large slot or, for an image that must run alone, for every slot.
func (h *holding) acquire(ctx context.Context, alone bool) error {
	large, small := int64(1), int64(0)
	if alone {
		large, small = h.slots.largeCount, h.slots.smallCount
	}
	if err := h.slots.large.Acquire(ctx, large); err != nil {
		return err
	}
	h.large = large
	if err := h.slots.small.Acquire(ctx, small); err != nil {
		return err
	}
	h.small = small
	return nil
}

// moveToSmall does nothing if the small slots are taken, or if the job has them all so as to run alone.
func (h *holding) moveToSmall() {
	if h.small > 0 || !h.slots.small.TryAcquire(1) {
		return
	}
	h.small = 1
	h.leaveLarge()
}

func (h *holding) leaveLarge() {
	h.slots.large.Release(h.large)
	h.large = 0
	h.slots.claimed.Add(-1)
	h.slots.freed.send()
}

// release ends the job's claim, whether or not it got its slots.
func (h *holding) release() {
	h.slots.small.Release(h.small)
	hasMoved := h.small > 0 && h.large == 0
	if !hasMoved {
		h.leaveLarge()
	}
}
