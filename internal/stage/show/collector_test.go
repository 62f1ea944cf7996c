package show

import (
	"context"
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

func TestGarbageIsStillCollected(t *testing.T) {
	ctx, stop := context.WithTimeout(t.Context(), 20*time.Second)
	done := make(chan struct{})
	go func() {
		defer close(done)
		CollectSparingly(ctx)
	}()
	forced := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/cycles/forced:gc-cycles"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	for before := forced(); forced() == before && ctx.Err() == nil; time.Sleep(garbageCheck) {
		runtime.KeepAlive(make([]byte, garbageAllowed/4))
	}
	if ctx.Err() != nil {
		t.Error("no collection")
	}
	stop()
	<-done
}
