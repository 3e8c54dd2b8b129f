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

// noSource is the source id of a direct grant.
const noSource int64 = 0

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

// at gives the entitlement with the status that the clock decides.
func (e Entitlement) at(now time.Time) Entitlement {
	e.Status = e.Status.At(e.ExpiresAt, now)
	return e
}

// isOwnDirect reports a grant that Apply rewrites. Any other is inherited.
func (e Entitlement) isOwnDirect() bool { return !e.IsTeam() && e.SourceType == FromDirect }

const sourceNameSQL = `COALESCE(CASE source_type WHEN 'direct' THEN ''
	WHEN 'promotion' THEN (SELECT name FROM promotions WHERE promotions.id = source_id)
	ELSE (SELECT plan_name FROM subscriptions WHERE subscriptions.id = source_id) END, '')`

func withNames(query *gorm.DB) *gorm.DB {
	return query.Select("entitlements.*, " + SubjectNameSQL + " AS subject_name, " + sourceNameSQL + " AS source_name")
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
	query = db.Filter(query, "subject_type", filter.SubjectType)
	query = db.Filter(query, "subject_id", filter.SubjectID)
	query = db.Filter(query, "resource_type", filter.ResourceType)
	query = db.Filter(query, "resource_id", filter.ResourceID)
	query = db.Filter(query, "source_type", filter.SourceType)
	query = db.Filter(query, "source_id", filter.SourceID)
	query = db.Filter(query, "resource_key", filter.ResourceKey)
	query = InStatus(query, filter.Status, now)
	page, err := db.List(query, paging, func(e Entitlement) int64 { return e.ID })
	for i, row := range page.Items {
		page.Items[i] = row.at(now)
	}
	return page, err
}

// Entitlement reads an entitlement.
func (s *Store) Entitlement(ctx context.Context, id int64) (Entitlement, error) {
	row, err := db.ByID[Entitlement](withNames(s.db.Read(ctx)), id)
	return row.at(s.db.Now()), err
}

// HeldBy lists the valid entitlements that name a subject, by resource.
func (s *Store) HeldBy(ctx context.Context, subject Subject) ([]Entitlement, error) {
	valid := InStatus(subject.Rows(s.db.Read(ctx)), Active, s.db.Now())
	return db.All[Entitlement](valid.Order("resource_type DESC, resource_id, id"))
}

var nextVersion = gorm.Expr("version + 1")

// setStatus moves the entitlements that a query finds to a status.
func setStatus(query *gorm.DB, status Status) error {
	return query.Model(&Entitlement{}).Updates(map[string]any{"status": status, "version": nextVersion}).Error
}
