package noded

import (
	"context"
	"errors"
	"runtime/debug"
	"time"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/nodesync"
)

// A call that times out gets twice as long next time, since a console may need a while to list many users.
const (
	minCallTimeout = 15 * time.Second
	maxCallTimeout = 4 * time.Minute
)

// newsPause is how long calls go without a report or a status after one has failed.
const newsPause = 2 * time.Second

// follower makes the calls to the console, one at a time.
type follower struct {
	Config
	gate      *gate.Gate
	journal   *journal
	endpoints *endpoints

	cursor     nodesync.Cursor
	nextReport time.Time
	// newsHeldUntil is the zero time unless orders arrive and reports do not.
	newsHeldUntil time.Time
	timeout       time.Duration
	// failure is the last call's error. It is logged only when it is news.
	failure error
}

// turn reports what is due, and takes on what has changed.
func (f *follower) turn(ctx context.Context) error {
	f.endpoints.retry()
	request := f.request()
	orders, err := f.call(ctx, request)
	if newsErr := err; err != nil && (request.Status != nil || request.Report != nil) {
		// Cuts must arrive even if a proxy on the way refuses every large request.
		request.Status, request.Report = nil, nil
		if orders, err = f.call(ctx, request); err == nil {
			f.holdNews(newsErr)
		}
	}
	if ctx.Err() == nil {
		f.note(err)
	}
	if err != nil {
		// The console may come back with other data, and must get the same report again.
		f.cursor, f.nextReport = nodesync.Cursor{}, time.Time{}
		return err
	}
	if request.Status != nil {
		f.statusTaken(orders)
	}
	f.follow(orders, request.Report)
	return nil
}

func (f *follower) request() nodesync.Request {
	request := nodesync.Request{Cursor: f.cursor, Due: f.gate.Due()}
	if time.Now().Before(f.newsHeldUntil) {
		return request
	}
	if f.endpoints.hasNews || !time.Now().Before(f.nextReport) {
		request.Status = f.status()
	}
	if request.Status != nil || f.gate.NearLimit() {
		request.Report = f.journal.report()
	}
	return request
}

func (f *follower) holdNews(refusal error) {
	if f.newsHeldUntil.IsZero() {
		f.Log.Warn("a report did not reach the console; keeping it", "error", refusal)
	}
	f.newsHeldUntil, f.nextReport = time.Now().Add(newsPause), time.Time{}
}

func (f *follower) statusTaken(orders nodesync.Orders) {
	f.nextReport = time.Now().Add(time.Duration(orders.ReportSeconds) * time.Second)
	f.newsHeldUntil = time.Time{}
	f.timeout = minCallTimeout
	f.endpoints.hasNews = false
	f.gate.SetElsewhere(orders.Elsewhere)
}

func (f *follower) follow(orders nodesync.Orders, answered *nodesync.Report) {
	f.cursor = orders.Cursor
	f.gate.SetConsoleTime(orders.Now)
	if f.journal.follow(orders, answered) {
		f.gate.Sweep()
		f.endpoints.follow(f.journal.endpoints)
	}
	if orders.Whole {
		// Reading a long list of users takes far more memory than keeping it.
		debug.FreeOSMemory()
	}
}

func (f *follower) call(ctx context.Context, request nodesync.Request) (nodesync.Orders, error) {
	bounded, cancel := context.WithTimeout(ctx, f.timeout)
	defer cancel()
	orders, err := f.Console.Sync(bounded, request)
	if err != nil && errors.Is(bounded.Err(), context.DeadlineExceeded) {
		f.timeout = min(2*f.timeout, maxCallTimeout)
	}
	return orders, err
}

func (f *follower) note(err error) {
	refusalChanged := errors.Is(err, nodesync.ErrRefused) != errors.Is(f.failure, nodesync.ErrRefused)
	switch {
	case err == nil && f.cursor == (nodesync.Cursor{}):
		f.Log.Info("connected to the console", "url", f.Console.URL)
	case err != nil && (f.failure == nil || refusalChanged):
		f.Log.Warn("no orders from the console; keeping the last ones", "error", err)
	}
	f.failure = err
}

// farewell delivers the last traffic, after the gate has shut.
func (f *follower) farewell(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, farewellTimeout)
	defer cancel()
	for report := f.journal.report(); report != nil; report = f.journal.report() {
		if _, err := f.Console.Sync(ctx, nodesync.Request{Cursor: f.cursor, Report: report}); err != nil {
			f.Log.Warn("the last traffic stays on disk until the next start", "error", err)
			return
		}
		f.journal.acknowledge()
	}
}
