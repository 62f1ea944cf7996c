// Package batch works through many files on all cores, with a progress bar. Files and
// folders go in, with a function for one file, and each file's result or error comes out.
package batch

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
)

// Work handles inputs[i]. It may call progress with the share done, from 0 to 1.
type Work[T any] func(i int, progress func(share float64)) (T, error)

// Run does the work for each input and returns how many failed; a failure, even
// a panic, does not stop the others. It calls report for each, one at a time
// and in the order of inputs, with the progress bar out of the way.
//
// Once ctx is done it starts no more and waits for those under way. It reports
// only successes from then on, and returns ctx's error if that left work undone.
func Run[T any](ctx context.Context, inputs []Input, work Work[T], report func(i int, result T, err error)) (failed int, err error) {
	type outcome struct {
		result T
		err    error
	}
	var (
		bar      = newBar(len(inputs))
		started  atomic.Int64
		mu       sync.Mutex // guards what follows, and the results
		waiting  = map[int]outcome{}
		reported int
	)
	defer bar.close()
	finish := func(i int, o outcome) {
		mu.Lock()
		defer mu.Unlock()
		waiting[i] = o
		for o, ok := waiting[reported]; ok; o, ok = waiting[reported] {
			if o.err != nil && ctx.Err() != nil {
				err = ctx.Err()
			} else {
				if o.err != nil {
					failed++
				}
				bar.aside(func() { report(reported, o.result, o.err) })
			}
			delete(waiting, reported)
			reported++
		}
	}
	worker := func() {
		for i := int(started.Add(1)) - 1; i < len(inputs); i = int(started.Add(1)) - 1 {
			result, err := attempt(ctx, inputs[i], i, work, bar)
			bar.set(i, 1)
			finish(i, outcome{result, err})
		}
	}
	var others sync.WaitGroup
	for range min(len(inputs), runtime.GOMAXPROCS(0)) - 1 {
		others.Go(worker)
	}
	worker()
	others.Wait()
	return failed, err
}

func attempt[T any](ctx context.Context, in Input, i int, work Work[T], bar *bar) (result T, err error) {
	if ctx.Err() != nil {
		return result, ctx.Err()
	}
	if in.Err != nil {
		return result, in.Err
	}
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%s: a fault in vibfx, please report it: %v", in.Path, fault)
		}
	}()
	return work(i, func(share float64) { bar.set(i, share) })
}
