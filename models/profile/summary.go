package profile

import (
	"fmt"
	"time"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/traffic"
)

// Summary is a profile's traffic in the running cycles. A limit of 0 is unlimited, and a nil end is never.
type Summary struct {
	Used      traffic.Bytes
	Limit     int64
	ExpiresAt *time.Time
	// Quotas has one for each node of the profile.
	Quotas []traffic.Quota
}

// Summary sums the quotas of the profile's nodes, and finds when its last entry ends.
func (p Profile) Summary(quotas traffic.Quotas) Summary {
	var summary Summary
	var sources access.Sources
	unlimited := false
	for i, entry := range p.Entries {
		sources = append(sources, entry.Sources...)
		if i == 0 || entry.NodeID != p.Entries[i-1].NodeID {
			quota := quotas.On(entry.NodeID)
			summary.Quotas = append(summary.Quotas, quota)
			summary.Used, summary.Limit, unlimited = summary.Used.Plus(quota.Used), summary.Limit+quota.Limit, unlimited || quota.Limit == 0
		}
	}
	if unlimited {
		summary.Limit = 0
	}
	summary.ExpiresAt = sources.ExpiresAt()
	return summary
}

// Header is the value of subscription-userinfo.
func (s Summary) Header() string {
	var expiry int64
	if s.ExpiresAt != nil {
		expiry = s.ExpiresAt.Unix()
	}
	return fmt.Sprintf("upload=%d; download=%d; total=%d; expire=%d", s.Used.Up, s.Used.Down, s.Limit, expiry)
}
