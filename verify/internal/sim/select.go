package sim

import (
	"reflect"
	"slices"
	"time"

	"github.com/concgen/concgen/verify/internal/hook"
	"github.com/concgen/concgen/verify/internal/sim/sched"
)

func (engine) Select(s hook.Site, hasDefault bool, given []*hook.Case) int {
	if hook.Current != hook.Running {
		return selectForReal(hasDefault, given)
	}
	defer hook.Resume(hook.Suspend())
	x, site := enter(s)
	cases := make([]selectCase, len(given))
	var first *sched.Location
	var timers []*sched.Timer
	for i := range slices.Backward(given) {
		c := &cases[i]
		c.Case = given[i]
		if c.location, c.channel = x.channel(c.Channel); c.location == nil {
			continue
		}
		first = c.location
		if timer := c.channel.timer; timer != nil {
			timers = append(timers, &timer.Timer)
		}
	}
	x.Await(site, first, sched.ForNothing)
	x.Affect(sched.Writes | sched.AlwaysBacktrack)
	if len(cases) > 1 || len(timers) > 0 {
		x.Affect(sched.DependsOnAll)
	}
	for i := range cases {
		if c := &cases[i]; c.channel != nil {
			c.location.Value = c.channel.summary() // it may be new to this run
			// One case with a default is first tried without the lock.
			if len(cases) > 1 || !hasDefault || c.isReady() && !c.channel.closed {
				x.takeChannelLock(site, c.channel)
			}
		}
	}
	ready := readyCases(cases)
	// A goroutine that would sleep can have its timer expire then, which comes to the same.
	if len(timers) > 0 && (hasDefault || len(ready) > 0 || !x.Current.IsDaemon() && !x.Subject.IsTest) {
		x.MayHaveExpired(timers)
		ready = readyCases(cases)
	}
	switch {
	case len(ready) > 0:
		return x.take(site, cases, ready[x.Choose(len(ready))])
	case hasDefault:
		for _, timer := range timers {
			x.Current.WatchTimer(timer)
		}
		x.updateCases(site, cases, "takes the default")
		return -1
	}
	return x.block(site, cases, first, timers)
}

func readyCases(cases []selectCase) (ready []int) {
	for i := range cases {
		if cases[i].isReady() {
			ready = append(ready, i)
		}
	}
	return ready
}

func (x *Execution) updateCases(s Site, cases []selectCase, text string) {
	for _, c := range cases {
		if c.channel != nil {
			x.Update(s, c.location, c.channel.summary())
		}
	}
	x.TraceStep(s, text)
}

func (x *Execution) take(s Site, cases []selectCase, chosen int) int {
	x.complete(&cases[chosen])
	x.Current.Observe(s, 0, uint64(chosen))
	x.updateCases(s, cases, x.describe(&cases[chosen]))
	return chosen
}

func (x *Execution) block(s Site, cases []selectCase, first *sched.Location, timers []*sched.Timer) int {
	t := x.Current
	waiter := &selectWaiter{thread: t, cases: len(cases)}
	for i := range cases {
		c := &cases[i]
		c.waiter = waiter
		if c.channel != nil {
			c.channel.blocked = append(c.channel.blocked, c)
		}
	}
	x.updateCases(s, cases, "has to wait")
	t.Timers = append(t.Timers, timers...)
	x.sleep(s, first)
	for i := range cases {
		if c := &cases[i]; c.channel != nil {
			c.channel.forget(c)
		}
	}
	if waiter.chosen == nil {
		ready := readyCases(cases)
		return x.take(s, cases, ready[x.Choose(len(ready))])
	} else if c := waiter.chosen; c.Sends && !c.OK {
		misuse(sendOnClosed)
	}
	for i := range cases {
		if &cases[i] == waiter.chosen {
			return i
		}
	}
	panic("a goroutine was woken for another's case")
}

// forget takes a case off the list of those that wait.
func (ch *channelState) forget(c *selectCase) {
	if i := slices.Index(ch.blocked, c); i == 0 {
		ch.blocked = ch.blocked[1:]
	} else {
		ch.blocked = slices.Delete(ch.blocked, i, i+1)
	}
	ch.wakings++
}

func (x *Execution) describe(c *selectCase) string {
	switch {
	case !x.Tracing():
		return ""
	case c.Sends:
		return "sends " + x.Show(c.Value)
	case c.channel.timer != nil:
		return "its timer has expired"
	case c.OK:
		return "receives " + x.Show(c.Value)
	}
	return "finds it closed"
}

// selectForReal is for outside a run.
func selectForReal(hasDefault bool, cases []*hook.Case) int {
	var real []reflect.SelectCase
	for _, c := range cases {
		channel := reflect.ValueOf(c.Channel)
		if c.Sends {
			value := reflect.New(channel.Type().Elem()).Elem()
			if c.Value != nil {
				value.Set(reflect.ValueOf(c.Value))
			}
			real = append(real, reflect.SelectCase{Dir: reflect.SelectSend, Chan: channel, Send: value})
		} else {
			real = append(real, reflect.SelectCase{Dir: reflect.SelectRecv, Chan: channel})
		}
	}
	chosen, value, ok := reflect.Select(append(real, reflect.SelectCase{Dir: reflect.SelectDefault}))
	if chosen == len(cases) && hasDefault {
		return -1
	} else if chosen == len(cases) {
		if hook.Current == hook.Initializing {
			startup.release()
			standInForTimers(cases, real)
		}
		chosen, value, ok = reflect.Select(real)
	}
	if c := cases[chosen]; ok {
		c.Value, c.OK = value.Interface(), true
	}
	return chosen
}

// standInForTimers gives initialization real timers to wait for, in place of those that are held.
func standInForTimers(cases []*hook.Case, real []reflect.SelectCase) {
	defer hook.Resume(hook.Suspend())
	for i, c := range cases {
		if timer := startup.timerOf(c.Channel); timer != nil {
			real[i].Chan = reflect.ValueOf(time.After(time.Duration(timer.Duration)))
		}
	}
}
