package access

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

// Status is the state of an entitlement, or of the subscription that it follows.
type Status string

// The statuses. An entitlement is revoked, and a subscription cancelled.
const (
	Active    Status = "active"
	Expired   Status = "expired"
	Revoked   Status = "revoked"
	Cancelled Status = "cancelled"
)

// At lets the clock decide expiry, whether or not it has been stored yet. A nil end never comes.
func (s Status) At(end *time.Time, now time.Time) Status {
	if s == Active && end != nil && !end.After(now) {
		return Expired
	}
	return s
}

// InStatus keeps the rows that have a status, as At decides it. The empty status keeps all.
func InStatus(query *gorm.DB, status Status, now time.Time) *gorm.DB {
	switch status {
	case Active:
		return query.Where("status = ? AND (expires_at IS NULL OR expires_at > ?)", Active, now)
	case Expired:
		return query.Where("(status = ? OR (status = ? AND expires_at <= ?))", Expired, Active, now)
	default:
		return db.Filter(query, "status", status)
	}
}

// Lapsed keeps the rows that have expired but are still stored as active.
func Lapsed(query *gorm.DB, now time.Time) *gorm.DB {
	return query.Where("status = ? AND expires_at <= ?", Active, now)
}
