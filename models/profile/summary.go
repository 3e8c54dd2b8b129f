package profile

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/traffic"
)

// Summary is a profile's traffic in the running cycles, and its end. A limit of 0 is unlimited, and a nil end is never.
type Summary struct {
	Used      traffic.Bytes
	Limit     int64
	ExpiresAt *time.Time
	// Lapse says why the profile has no entries, if so.
	Lapse access.Lapse
}

// Summary gives what a client shows beside a user's profile.
func (s *Store) Summary(ctx context.Context, user account.User, p Profile, quotas traffic.Quotas) (Summary, error) {
	if len(p.Entries) > 0 {
		return p.summary(quotas), nil
	}
	matrix, err := s.Access.Matrix(ctx, user.ID)
	if err != nil {
		return Summary{}, err
	}
	return endedSummary(matrix, quotas.Pool.Used), nil
}

// summary shows the pool, unless the quotas of the profile's nodes leave less.
func (p Profile) summary(quotas traffic.Quotas) Summary {
	var sources access.Sources
	var nodeIDs []int64
	for _, entry := range p.Entries {
		sources = append(sources, entry.Sources...)
		if !slices.Contains(nodeIDs, entry.NodeID) {
			nodeIDs = append(nodeIDs, entry.NodeID)
		}
	}
	overall := quotas.Over(nodeIDs)
	return Summary{Used: overall.Used, Limit: overall.Limit, ExpiresAt: sources.ExpiresAt()}
}

// endedSummary has nothing left and an end in the past, since clients take a total or an end of 0 for none.
func endedSummary(matrix access.Matrix, used traffic.Bytes) Summary {
	if used.Total() == 0 {
		used.Down = 1
	}
	lapse := matrix.Lapse()
	// A minute ago is past for a client whose clock is a little slow, too.
	end := matrix.Now.Add(-time.Minute)
	if lapse.Reason == access.RanOut {
		end = lapse.At
	}
	return Summary{Used: used, Limit: used.Total(), ExpiresAt: &end, Lapse: lapse}
}

// Header is the value of subscription-userinfo.
func (s Summary) Header() string {
	var expiry int64
	if s.ExpiresAt != nil {
		expiry = max(s.ExpiresAt.Unix(), 1)
	}
	return fmt.Sprintf("upload=%d; download=%d; total=%d; expire=%d", s.Used.Up, s.Used.Down, s.Limit, expiry)
}
