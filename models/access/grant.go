package access

import (
	"cmp"
	"context"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// Grant asks for an entitlement that is direct, or part of a named promotion.
type Grant struct {
	Subject
	Resource
	SourceType SourceType      `json:"source_type"`
	Promotion  string          `json:"promotion"`
	ExpiresAt  *time.Time      `json:"expires_at"`
	Metadata   metadata.Object `json:"metadata"`
}

// Grant gives an entitlement. Granting again uses the same row, and takes nothing from it.
func (s *Store) Grant(ctx context.Context, grant Grant) (Entitlement, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Entitlement, error) { return s.GrantIn(tx, grant) })
}

// GrantToAll gives each subject the same grant, all or none.
func (s *Store) GrantToAll(ctx context.Context, subjects []Subject, grant Grant) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		for _, subject := range subjects {
			grant.Subject = subject
			if _, err := s.GrantIn(tx, grant); err != nil {
				return err
			}
		}
		return nil
	})
}

// GrantIn is Grant in the caller's transaction.
func (s *Store) GrantIn(tx *db.Tx, grant Grant) (Entitlement, error) {
	if err := changelog.Begin(tx, grant.Reach()); err != nil {
		return Entitlement{}, err
	}
	if err := s.checkGrant(tx, &grant); err != nil {
		return Entitlement{}, err
	}
	sourceID, err := grant.sourceID(tx)
	if err != nil {
		return Entitlement{}, err
	}
	row := Entitlement{
		Subject: grant.Subject, Resource: grant.Resource, SourceType: grant.SourceType, SourceID: sourceID,
		Status: Active, ExpiresAt: db.OptionalTime(grant.ExpiresAt), Metadata: grant.Metadata,
		Version: 1, CreatedAt: tx.Now,
	}
	stored, err := storeGrant(tx, row)
	if err != nil {
		return Entitlement{}, err
	}
	return stored.at(tx.Now), nil
}

func (s *Store) checkGrant(tx *db.Tx, grant *Grant) error {
	if err := grant.CheckSubject(tx.DB); err != nil {
		return err
	}
	if err := s.checkResource(tx.DB, &grant.Resource); err != nil {
		return err
	}
	err := cmp.Or(
		when.Check("expires_at", grant.ExpiresAt),
		grant.Metadata.Check(),
		check.Line("promotion", &grant.Promotion, maxNameLength),
	)
	if err != nil {
		return err
	}
	if grant.SourceType == "" && grant.Promotion != "" {
		grant.SourceType = FromPromotion
	}
	grant.SourceType = cmp.Or(grant.SourceType, FromDirect)
	if err := check.OneOf("source_type", &grant.SourceType, FromDirect, FromPromotion); err != nil {
		return err
	}
	if grant.SourceType == FromDirect && grant.Promotion != "" {
		return fault.Invalid("promotion", "A direct grant is part of no promotion.")
	}
	return nil
}

// sourceID adds the grant's promotion if it is new.
func (g Grant) sourceID(tx *db.Tx) (int64, error) {
	if g.SourceType == FromDirect {
		return noSource, nil
	}
	promotion := Promotion{Name: cmp.Or(g.Promotion, unnamedPromotion), CreatedAt: tx.Now}
	err := tx.Where("name = ?", promotion.Name).FirstOrCreate(&promotion).Error
	return promotion.ID, err
}

func storeGrant(tx *db.Tx, row Entitlement) (Entitlement, error) {
	same := row.Rows(tx.DB).
		Where("resource_type = ? AND resource_id = ?", row.ResourceType, row.ResourceID).
		Where("resource_key = ?", row.ResourceKey).
		Where("source_type = ? AND source_id = ?", row.SourceType, row.SourceID)
	old, err := db.All[Entitlement](same)
	if err != nil {
		return Entitlement{}, err
	}
	if len(old) > 0 {
		return regrant(tx, old[0], row)
	}
	if err := tx.Create(&row).Error; err != nil {
		return Entitlement{}, err
	}
	return row, audit.Record(tx, "entitlement.grant", row.ID, nil, row)
}
