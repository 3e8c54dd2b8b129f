package models

import (
	"context"
	"time"

	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/chat"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/relay"
	"github.com/stile-console/stile/models/usage"
)

// RelayStores are the stores behind the metered relay.
type RelayStores struct {
	Channels  *channel.Store
	Scheduler *channel.Scheduler
	Prices    *price.Store
	Keys      *apikey.Store
	Usage     *usage.Store
	Ledger    *ledger.Ledger
	Relay     *relay.Relay
	Chats     *chat.Store
}

func (s *Stores) wireRelay() {
	s.Channels = channel.NewStore(s.DB, s.Box, s.UpstreamGuard, s.InTestMode)
	s.Scheduler = channel.NewScheduler(s.DB.Now)
	s.Prices = price.NewStore(s.DB)
	s.Keys = apikey.NewStore(s.DB, s.Accounts)
	s.Ledger = ledger.New(s.DB, ledger.Rules{
		Coverage: s.Plans.Coverage,
		SelfMode: s.Baseline.SelfMode,
		MaxCalls: func(ctx context.Context) int { return s.Site.Get(ctx).MaxConcurrentCalls },
	})
	s.Usage = usage.NewStore(s.DB)
	s.Relay = relay.New(relay.Needs{
		Channels: s.Channels, Scheduler: s.Scheduler, Prices: s.Prices, Ledger: s.Ledger,
		Guard: s.UpstreamGuard, Timeouts: s.RelayTimeouts, SelfMode: s.Baseline.SelfMode, Log: s.DB.Log,
	})
	s.Chats = chat.NewStore(s.DB)
	s.Metrics.MustRegister(s.Ledger.Collectors()...)
	s.Metrics.MustRegister(channel.NewCollector(s.Channels, s.Scheduler))
	s.services = append(s.services, s.Ledger.Start)
	s.jobs = append(s.jobs,
		Job{Name: "ledger", Every: ledger.TickEvery, Run: s.Ledger.Tick},
		Job{Name: "tidy-usage", Every: 6 * time.Hour, Shared: true, Run: s.Ledger.Tidy},
		Job{Name: "prune-usage", Every: time.Hour, Shared: true, Run: s.Site.Pruning(s.Ledger.Prune)},
	)
}
