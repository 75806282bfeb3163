package gallerytest

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/concgen/concgen/generated/channel"
	"github.com/concgen/concgen/generated/queue"
)

type intChannel interface {
	Send(context.Context, int) error
	Receive(context.Context) (int, error)
	TrySend(int) (bool, error)
	TryReceive() (int, bool)
	Close()
}

func TestWorkersShareTokensEvenly(t *testing.T) {
	for name, open := range map[string]func() intChannel{
		"ring":      func() intChannel { return channel.NewRing[int](2) },
		"segmented": func() intChannel { return channel.NewSegmented[int]() },
	} {
		synctest.Test(t, func(t *testing.T) {
			tokens, turns := open(), make([]int, 8)
			ctx, cancel := context.WithTimeout(t.Context(), 400*time.Millisecond)
			defer cancel()
			_, _ = tokens.TrySend(1)
			_, _ = tokens.TrySend(2)
			var workers sync.WaitGroup
			for i := range turns {
				workers.Go(func() {
					for token, err := tokens.Receive(ctx); err == nil; token, err = tokens.Receive(ctx) {
						turns[i]++
						time.Sleep(time.Millisecond)
						_, _ = tokens.TrySend(token)
					}
				})
			}
			workers.Wait()
			if slices.Min(turns) < 95 {
				t.Errorf("%s: the turns were %v, and a fair share is 100", name, turns)
			}
		})
	}
}

func TestCancelledSleeperMovesNoElement(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, result := channel.NewRing[int](1), make(chan error)
		cancelledWhileAsleep := func(call func(context.Context) error) {
			ctx, cancel := context.WithCancel(t.Context())
			go func() { result <- call(ctx) }()
			synctest.Wait()
			cancel()
		}
		cancelledWhileAsleep(func(ctx context.Context) error { _, err := c.Receive(ctx); return err })
		_, _ = c.TrySend(1)
		if err := <-result; !errors.Is(err, context.Canceled) {
			t.Fatalf("Receive returned %v, though it was cancelled before the send", err)
		}
		cancelledWhileAsleep(func(ctx context.Context) error { return c.Send(ctx, 2) })
		first, _ := c.TryReceive()
		err := <-result
		if _, hasMore := c.TryReceive(); first != 1 || hasMore || !errors.Is(err, context.Canceled) {
			t.Errorf("Send returned %v, and the channel gave %d, with more: %v; want its context's error, and 1 alone", err, first, hasMore)
		}
	})
}

func TestChannelIsSharedWithBubble(t *testing.T) {
	c := channel.NewSegmented[int]()
	time.AfterFunc(20*time.Millisecond, func() { _, _ = c.TrySend(7) })
	synctest.Test(t, func(t *testing.T) {
		if v, err := c.Receive(t.Context()); v != 7 || err != nil {
			t.Errorf("Receive returned %d and %v, want 7", v, err)
		}
	})
}

func TestZeroChannelsAndArrayQueuesNameTheirConstructors(t *testing.T) {
	for constructor, c := range map[string]intChannel{
		"NewRing": &channel.Ring[int]{}, "NewSegmented": &channel.Segmented[int]{}, "NewMPSC": &channel.MPSC[int]{},
		"NewSPSCRing": &channel.SPSCRing[int]{}, "NewSPSCLinked": &channel.SPSCLinked[int]{},
	} {
		for _, call := range []func(){
			func() { c.Send(t.Context(), 1) }, func() { c.Receive(t.Context()) }, func() { _, _ = c.TrySend(1) }, func() { c.TryReceive() }, c.Close,
		} {
			expectPanic(t, constructor, call)
		}
	}
	for constructor, q := range map[string]interface {
		Enqueue(int)
		TryDequeue() (int, bool)
	}{
		"NewSegmented": &queue.Segmented[int]{}, "NewSegmentedHazard": &queue.SegmentedHazard[int]{}, "NewSegmentedEpoch": &queue.SegmentedEpoch[int]{},
		"NewMPSC": &queue.MPSC[int]{}, "NewSPSCLinked": &queue.SPSCLinked[int]{},
	} {
		expectPanic(t, constructor, func() { q.Enqueue(1) })
		expectPanic(t, constructor, func() { q.TryDequeue() })
	}
	var ring queue.Ring[int]
	expectPanic(t, "NewRing", func() { _ = ring.TryEnqueue(1) })
	expectPanic(t, "NewRing", func() { ring.TryDequeue() })
	var single queue.SPSCRing[int]
	for _, call := range []func(){
		func() { _ = single.TryEnqueue(1) }, func() { single.TryDequeue() }, func() { _ = single.TryEnqueueBatch([]int{1}) }, func() { single.TryDequeueBatch([]int{1}) },
	} {
		expectPanic(t, "NewSPSCRing", call)
	}
}
