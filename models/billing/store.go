// Package billing takes money: payment methods, orders, codes, and buying a plan.
package billing

import (
	"net/http"
	"time"

	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

const gatewayTimeout = 20 * time.Second

// Needs is what billing takes from the other areas.
type Needs struct {
	Box        *secret.Box
	Plans      *plan.Store
	Teams      *team.Store
	Throttle   *account.Throttle
	Guard      outbound.Guard
	InTestMode func() bool
}

// Store holds the shop.
type Store struct {
	db     *db.DB
	needs  Needs
	client *http.Client
}

// NewStore makes the store.
func NewStore(d *db.DB, needs Needs) *Store {
	client := &http.Client{
		Timeout:       gatewayTimeout,
		Transport:     &http.Transport{DialContext: needs.Guard.Dialer().DialContext, IdleConnTimeout: time.Minute},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return &Store{db: d, needs: needs, client: client}
}

func (s *Store) network() gateway.Network {
	return gateway.Network{Guard: s.needs.Guard, Client: s.client, Log: s.db.Log}
}
