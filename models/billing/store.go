// Package billing takes money: payment methods, orders and their refunds, codes, and buying or renewing a plan.
package billing

import (
	"context"
	"net/http"
	"time"

	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
)

const gatewayTimeout = 20 * time.Second

// Needs is what billing takes from the other areas.
type Needs struct {
	Box        *secret.Box
	Plans      *plan.Store
	Throttle   *account.Throttle
	Guard      outbound.Guard
	InTestMode func() bool
	// MayBuy reports whether the policy would let a user press Buy now.
	MayBuy func(ctx context.Context, user account.User) (bool, error)
}

// Store holds the shop.
type Store struct {
	db     *db.DB
	needs  Needs
	client *http.Client
}

// NewStore makes the store, and lets plans find their codes.
func NewStore(d *db.DB, needs Needs) *Store {
	client := &http.Client{
		Timeout:       gatewayTimeout,
		Transport:     &http.Transport{DialContext: needs.Guard.Dialer().DialContext, IdleConnTimeout: time.Minute},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	needs.Plans.FindCodesWith(planHasCodes)
	return &Store{db: d, needs: needs, client: client}
}

func (s *Store) network() gateway.Network {
	return gateway.Network{Guard: s.needs.Guard, Client: s.client, Log: s.db.Log}
}

// inTurn runs a transaction under the lock of subscriptions, so that what it reads of quotes, orders and codes holds.
func inTurn[T any](ctx context.Context, s *Store, work func(tx *db.Tx) (T, error)) (T, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (none T, _ error) {
		if err := plan.Lock(tx); err != nil {
			return none, err
		}
		return work(tx)
	})
}

// writeInTurn is inTurn for work that has no result.
func (s *Store) writeInTurn(ctx context.Context, work func(tx *db.Tx) error) error {
	_, err := inTurn(ctx, s, func(tx *db.Tx) (struct{}, error) { return struct{}{}, work(tx) })
	return err
}
