package show

import (
	"context"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

const (
	garbageAllowed = 8 << 20 // bytes between collections
	garbageCheck   = 50 * time.Millisecond
)

// CollectSparingly takes over the garbage collector's pacing until ctx ends.
// Left alone it runs every two minutes even with nothing to collect, and each
// run stops the audio thread until every other thread has paused, which on a
// busy machine is a drop-out. This way it runs only once garbage has built up.
func CollectSparingly(ctx context.Context) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	allocated := func() uint64 {
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	ticker := time.NewTicker(garbageCheck)
	defer ticker.Stop()
	for collected := allocated(); ctx.Err() == nil; <-ticker.C {
		if now := allocated(); now-collected > garbageAllowed {
			collected = now
			runtime.GC()
		}
	}
}
