package models

import (
	"cmp"
	"context"
	"time"

	"github.com/stile-console/stile/internal/fault"
)

const readyTimeout = 2 * time.Second

// ErrNoDatabase is what callers are told during an outage.
var ErrNoDatabase = fault.New(fault.CodeUnavailable, "The database is not available just now. Try again shortly.")

// Ready fails unless the database answers and the ledger can write.
func (s *Stores) Ready(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, readyTimeout)
	defer cancel()
	if cmp.Or(s.DB.Sync(ctx), s.Ledger.Err()) != nil {
		return ErrNoDatabase
	}
	return nil
}
