package throttle

import (
	"testing"
	"time"
)

func TestABurstAndThenASteadyRate(t *testing.T) {
	tries, start := New(10, time.Minute), time.Now()
	for i := range 11 {
		if allowed := tries.Try("a", start); allowed != (i < 10) {
			t.Errorf("try %d: %v", i, allowed)
		}
	}
	if !tries.Try("b", start) || !tries.Try("a", start.Add(time.Minute)) || tries.Try("a", start.Add(time.Minute)) {
		t.Error("another key is free, and the first gets one try a minute")
	}
	if tries.Forget("a"); !tries.Try("a", start) {
		t.Error("it was not forgotten")
	}
}
