package main

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/concgen/concgen/generated/channel"
	"github.com/concgen/concgen/generated/queue"
)

// A pipe is a queue or a channel, with calls that do not return until they have succeeded.
type pipe struct{ ends[uint64] }

// pipes makes empty ones.
type pipes func() pipe

func (p pipe) send(v uint64) {
	for !p.put(v) {
		runtime.Gosched()
	}
}

func (p pipe) receive() uint64 {
	for {
		if v, ok := p.take(); ok {
			return v
		}
		runtime.Gosched()
	}
}

func asPipes(c contender[uint64]) entrant[pipes] {
	return entrant[pipes]{c.name, func() pipe { return pipe{c.make()()} }}
}

// requestAndReply returns the time of a round trip through two pipes.
func requestAndReply(newPipe pipes) float64 {
	const last, batch = 0, 100
	requests, replies := newPipe(), newPipe()
	var server sync.WaitGroup
	server.Go(func() {
		for v := requests.receive(); v != last; v = requests.receive() {
			replies.send(v)
		}
	})
	trips, start := 0, time.Now()
	for ; time.Since(start) < measuringTime; trips += batch {
		for range batch {
			requests.send(1)
			replies.receive()
		}
	}
	elapsed := time.Since(start)
	requests.send(last)
	server.Wait()
	return float64(elapsed) / float64(trips)
}

// withWork measures the time for each item, when each end does a chore for it.
func withWork(producers, consumers int, mean time.Duration) situation[pipes] {
	items := int(measuringTime/mean/2) / (producers * consumers) * (producers * consumers)
	return situation[pipes]{fmt.Sprintf("%d to %d, %d ns of work", producers, consumers, mean), func(newPipe pipes) float64 {
		p, begin := newPipe(), make(chan struct{})
		var running sync.WaitGroup
		for id := range producers + consumers {
			work := newChore(mean, id)
			running.Go(func() {
				<-begin
				if id < producers {
					for i := range items / producers {
						work.do(i)
						p.send(uint64(i))
					}
					return
				}
				for i := range items / consumers {
					p.receive()
					work.do(i)
				}
			})
		}
		start := time.Now()
		close(begin)
		running.Wait()
		return float64(time.Since(start)) / float64(items)
	}}
}

// deliveryTimes returns the time from put to take for each of some items.
func deliveryTimes(p pipe, items int, pause func()) sample {
	times := make(sample, items)
	var receiver sync.WaitGroup
	receiver.Go(func() {
		for i := range times {
			sent := p.receive()
			times[i] = float64(stamp() - sent)
		}
	})
	for range items {
		pause()
		p.send(stamp())
	}
	receiver.Wait()
	return times
}

func delivery(name string, quantile float64) situation[pipes] {
	const gap = 2 * time.Microsecond
	return situation[pipes]{"delivery, items 2 µs apart, " + name, func(newPipe pipes) float64 {
		processors := runtime.GOMAXPROCS(0)
		pause := func() { spinUntil(stamp()+uint64(gap), processors) }
		return deliveryTimes(newPipe(), int(measuringTime/gap), pause).quantile(quantile)
	}}
}

var deliveryBesideBusyGoroutines = situation[pipes]{"delivery beside 4 busy goroutines, 75%", func(newPipe pipes) float64 {
	defer startBusyGoroutines(4)()
	return deliveryTimes(newPipe(), 24, func() { time.Sleep(time.Millisecond) }).quantile(0.75)
}}

func pipeSituations() []situation[pipes] {
	return []situation[pipes]{
		{"request and reply", requestAndReply},
		withWork(1, 1, 200*time.Nanosecond), withWork(4, 4, 200*time.Nanosecond), withWork(1, 8, 800*time.Nanosecond),
		delivery("median", 0.5), delivery("90%", 0.9),
	}
}

func scoreQueue(s *settings) {
	scorecard[pipes]{
		title:      "Default queue",
		peers:      []entrant[pipes]{asPipes(xsyncMPMC[uint64]()), asPipes(lscqOfWords())},
		ours:       asPipes(plainQueue("segmented", queue.NewSegmented[uint64])),
		situations: pipeSituations(),
	}.run(s)
}

func scoreBoundedQueue(s *settings) {
	scorecard[pipes]{
		title:      "Default bounded queue",
		peers:      []entrant[pipes]{asPipes(xsyncMPMC[uint64]())},
		ours:       asPipes(sizedQueue("ring", queue.NewRing[uint64])),
		situations: pipeSituations(),
	}.run(s)
}

func scoreChannel(s *settings) {
	scorecard[pipes]{
		title:      "Default bounded channel",
		peers:      []entrant[pipes]{asPipes(builtInChannel[uint64]())},
		ours:       asPipes(blocking(context.Background(), "ring", func() *channel.Ring[uint64] { return channel.NewRing[uint64](ringSize) })),
		situations: append(pipeSituations(), deliveryBesideBusyGoroutines),
	}.run(s)
}
