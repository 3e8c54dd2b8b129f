package models

import (
	"context"
	"time"

	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/chat"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/listprice"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/relay"
	"github.com/stile-console/stile/models/usage"
)

// RelayStores are the stores behind the metered relay.
type RelayStores struct {
	Channels   *channel.Store
	Scheduler  *channel.Scheduler
	Prices     *price.Store
	ListPrices *listprice.Store
	Keys       *apikey.Store
	Usage      *usage.Store
	Refusals   *usage.Refusals
	Ledger     *ledger.Ledger
	Relay      *relay.Relay
	Chats      *chat.Store
}

func (s *Stores) wireRelay() {
	s.Channels = channel.NewStore(s.DB, s.Box, s.UpstreamGuard, s.InTestMode)
	s.Scheduler = channel.NewScheduler(s.DB)
	s.Prices = price.NewStore(s.DB)
	s.ListPrices = listprice.NewStore(s.DB, s.Prices, s.Channels)
	s.Keys = apikey.NewStore(s.DB, s.Accounts)
	s.Ledger = ledger.New(s.DB, ledger.Rules{
		Coverage: s.Plans.Coverage,
		SelfMode: s.Baseline.SelfMode,
		MaxCalls: func(ctx context.Context) int { return s.Site.Get(ctx).MaxConcurrentCalls },
	})
	s.Usage = usage.NewStore(s.DB)
	s.Refusals = usage.NewRefusals(s.DB)
	s.Relay = relay.New(relay.Needs{
		Channels: s.Channels, Scheduler: s.Scheduler, Prices: s.Prices, Keys: s.Keys,
		Ledger: s.Ledger, Refusals: s.Refusals,
		ListRates: s.ListPrices.RatesOf,
		Guard:     s.UpstreamGuard, Timeouts: s.RelayTimeouts, SelfMode: s.Baseline.SelfMode, Log: s.DB.Log, Now: s.DB.Now,
		FeaturesOf: func(ctx context.Context, user account.User) (feature.Features, error) {
			return s.FeaturesOf(ctx, s.Policy.Policy(), user)
		},
	})
	s.Chats = chat.NewStore(s.DB)
	s.Metrics.MustRegister(s.Ledger.Collectors()...)
	s.Metrics.MustRegister(channel.NewCollector(s.Channels, s.Scheduler))
	s.services = append(s.services, s.Ledger.Start, s.Refusals.Start)
	s.jobs = append(s.jobs,
		Job{Name: "ledger", Every: ledger.TickEvery, Run: s.Ledger.Tick},
		Job{Name: "refusals", Every: usage.FlushRefusalsEvery, Run: s.Refusals.Flush},
		Job{Name: "prune-refusals", Every: 6 * time.Hour, Shared: true, Run: s.Refusals.Prune},
		Job{Name: "prune-relay-sessions", Every: time.Hour, Shared: true, Run: s.Scheduler.Prune},
		Job{Name: "tidy-usage", Every: 6 * time.Hour, Shared: true, Run: s.Ledger.Tidy},
		Job{Name: "prune-usage", Every: time.Hour, Shared: true, Run: s.Site.Pruning(s.Ledger.Prune)},
	)
}
