// Package noded is stile-node: it follows a console's orders, runs the node's endpoints, and reports their traffic.
package noded

import (
	"context"
	"errors"
	"log/slog"
	"net/netip"
	"sync"
	"time"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/noded/xray"
	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/internal/outbound"
)

const (
	// tick is how often the console is asked, quiet connections are checked, and counts are saved.
	tick = 500 * time.Millisecond
	// farewellTimeout bounds the last report. What it cannot deliver waits on disk.
	farewellTimeout = 5 * time.Second
)

// Config says how a daemon runs.
type Config struct {
	Console nodesync.Client
	DataDir string
	Listen  netip.Addr
	Guard   outbound.Guard
	Version string
	Log     *slog.Logger
}

// Run serves until the context ends. Whatever the console answers, it goes on with the last orders that it has.
// Only a daemon that has none stops when its token is refused.
func Run(ctx context.Context, config Config) error {
	users := gate.New(time.Now)
	journal, err := openJournal(config, users)
	if err != nil {
		return err
	}
	defer journal.close()
	core, err := xray.New(users, config.Guard, config.Listen)
	if err != nil {
		return err
	}
	defer core.Close()
	running := newEndpoints(config, core, users)
	running.follow(journal.endpoints)
	console := &follower{Config: config, gate: users, journal: journal, endpoints: running, timeout: minCallTimeout}

	ctx, stop := context.WithCancelCause(ctx)
	var upkeep sync.WaitGroup
	// This goes on while a call to the console hangs.
	upkeep.Go(func() {
		everyTick(ctx, func() {
			users.Sweep()
			journal.saveCounts()
		})
	})
	everyTick(ctx, func() {
		if err := console.turn(ctx); errors.Is(err, nodesync.ErrRefused) && !journal.hasOrders {
			stop(err)
		}
	})
	stop(nil)
	upkeep.Wait()

	users.Shut()
	running.follow(nil)
	journal.saveCounts()
	if cause := context.Cause(ctx); errors.Is(cause, nodesync.ErrRefused) {
		return cause
	}
	console.farewell(context.WithoutCancel(ctx))
	return nil
}

func everyTick(ctx context.Context, work func()) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for ctx.Err() == nil {
		work()
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}
