package access

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/models/db"
)

// SourceType says what made an entitlement.
type SourceType string

// The source types.
const (
	FromSubscription SourceType = "subscription"
	FromDirect       SourceType = "direct"
	FromPromotion    SourceType = "promotion"
	FromTrial        SourceType = "trial"
)

// Status is the state of an entitlement or a subscription.
type Status string

// The statuses. An entitlement is revoked, and a subscription cancelled.
const (
	Active    Status = "active"
	Expired   Status = "expired"
	Revoked   Status = "revoked"
	Cancelled Status = "cancelled"
)

// Entitlement gives a subject a resource, from one source.
type Entitlement struct {
	ID int64 `json:"id"`
	Subject
	Resource
	SourceType SourceType      `json:"source_type"`
	SourceID   int64           `json:"source_id"`
	Status     Status          `json:"status"`
	ExpiresAt  *time.Time      `json:"expires_at"`
	Metadata   metadata.Object `json:"metadata"`
	Version    int64           `json:"version"`
	CreatedAt  time.Time       `json:"created_at"`

	// The names are read, never written. A source's name is its plan's or its promotion's.
	SubjectName string `json:"subject_name,omitempty" gorm:"->"`
	SourceName  string `json:"source_name,omitempty" gorm:"->"`
}

// statusAt lets the clock decide expiry, whether or not the tidying job has run.
func (e Entitlement) statusAt(now time.Time) Status {
	if e.Status == Active && e.ExpiresAt != nil && !e.ExpiresAt.After(now) {
		return Expired
	}
	return e.Status
}

// isOwnDirect reports a grant that Apply rewrites. Any other is inherited.
func (e Entitlement) isOwnDirect() bool { return !e.IsTeam() && e.SourceType == FromDirect }

const sourceName = `COALESCE(CASE source_type WHEN 'direct' THEN ''
	WHEN 'promotion' THEN (SELECT name FROM promotions WHERE promotions.id = source_id)
	ELSE (SELECT plan_name FROM subscriptions WHERE subscriptions.id = source_id) END, '')`

func withNames(query *gorm.DB) *gorm.DB {
	return query.Select("entitlements.*, " + subjectName + " AS subject_name, " + sourceName + " AS source_name")
}

// inStatus filters by the status that the clock gives.
func inStatus(query *gorm.DB, status Status, now time.Time) *gorm.DB {
	switch status {
	case Active:
		return query.Where("status = ? AND (expires_at IS NULL OR expires_at > ?)", Active, now)
	case Expired:
		return query.Where("(status = ? OR (status = ? AND expires_at <= ?))", Expired, Active, now)
	default:
		return db.Filter(query, "status", status)
	}
}

// Filter narrows a list of entitlements. Empty fields match all.
type Filter struct {
	// Search looks in the names of subjects, sources and resources, in keys and in metadata.
	Search string
	Subject
	Resource
	SourceType SourceType
	SourceID   int64
	Status     Status
}

// Entitlements reads a page of entitlements.
func (s *Store) Entitlements(ctx context.Context, filter Filter, paging db.Paging) (db.Page[Entitlement], error) {
	now := s.db.Now()
	query := search(withNames(s.db.Read(ctx)), filter.Search, entitlementNames, "resource_key", "metadata")
	query = db.Filter(db.Filter(query, "subject_type", filter.SubjectType), "subject_id", filter.SubjectID)
	query = db.Filter(db.Filter(query, "resource_type", filter.ResourceType), "resource_id", filter.ResourceID)
	query = db.Filter(db.Filter(query, "source_type", filter.SourceType), "source_id", filter.SourceID)
	query = inStatus(db.Filter(query, "resource_key", filter.ResourceKey), filter.Status, now)
	page, err := db.List(query, paging, func(e Entitlement) int64 { return e.ID })
	for i := range page.Items {
		page.Items[i].Status = page.Items[i].statusAt(now)
	}
	return page, err
}

// Entitlement reads an entitlement.
func (s *Store) Entitlement(ctx context.Context, id int64) (Entitlement, error) {
	return readEntitlement(s.db.Read(ctx), id, s.db.Now())
}

func readEntitlement(query *gorm.DB, id int64, now time.Time) (Entitlement, error) {
	entitlement, err := db.ByID[Entitlement](withNames(query), id)
	entitlement.Status = entitlement.statusAt(now)
	return entitlement, err
}

// setStatus moves the entitlements that a query finds to a status.
func setStatus(query *gorm.DB, status Status) error {
	return query.Model(&Entitlement{}).Updates(map[string]any{"status": status, "version": gorm.Expr("version + 1")}).Error
}

// lastExpiry gives the latest expiry of the sources, where none beats any date.
func lastExpiry(sources []Source) *time.Time {
	var last *time.Time
	for _, source := range sources {
		if source.ExpiresAt == nil {
			return nil
		}
		if last == nil || source.ExpiresAt.After(*last) {
			last = source.ExpiresAt
		}
	}
	return last
}
