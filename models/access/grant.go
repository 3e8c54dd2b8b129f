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

// Grant gives an entitlement. Granting again reactivates the same row.
func (s *Store) Grant(ctx context.Context, grant Grant) (Entitlement, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Entitlement, error) { return s.GrantIn(tx, grant) })
}

// GrantToAll gives each subject the same grant, all or none.
func (s *Store) GrantToAll(ctx context.Context, subjects []Subject, grant Grant) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		for _, grant.Subject = range subjects {
			if _, err := s.GrantIn(tx, grant); err != nil {
				return err
			}
		}
		return nil
	})
}

// GrantIn is Grant in the caller's transaction.
func (s *Store) GrantIn(tx *db.Tx, grant Grant) (Entitlement, error) {
	if err := changelog.Begin(tx, grant.reach()); err != nil {
		return Entitlement{}, err
	}
	if err := cmp.Or(grant.check(tx.DB), s.checkResource(tx.DB, &grant.Resource), when.Check("expires_at", grant.ExpiresAt), grant.Metadata.Check()); err != nil {
		return Entitlement{}, err
	}
	row := Entitlement{Subject: grant.Subject, Resource: grant.Resource, CreatedAt: tx.Now}
	var err error
	if row.SourceType, row.SourceID, err = grant.source(tx); err != nil {
		return row, err
	}
	old, err := db.All[Entitlement](row.rows(tx.DB).Where(
		"resource_type = ? AND resource_id = ? AND resource_key = ? AND source_type = ? AND source_id = ?",
		row.ResourceType, row.ResourceID, row.ResourceKey, row.SourceType, row.SourceID))
	if err != nil {
		return row, err
	}
	if len(old) > 0 {
		row = old[0]
	}
	row.Status, row.ExpiresAt, row.Metadata, row.Version = Active, db.OptionalTime(grant.ExpiresAt), grant.Metadata, row.Version+1
	if len(old) > 0 {
		err = regrant(tx, old[0], row)
	} else if err = tx.Create(&row).Error; err == nil {
		err = audit.Record(tx, "entitlement.grant", row.ID, nil, row)
	}
	row.Status = row.statusAt(tx.Now)
	return row, err
}

// regrant lifts a row's exclusions, as whatever is granted later shows ticked. Extending a team's running grant is a renewal, and keeps them.
func regrant(tx *db.Tx, old, row Entitlement) error {
	if !old.IsTeam() || old.statusAt(tx.Now) != Active {
		if err := tx.Where("entitlement_id = ?", old.ID).Delete(&exclusion{}).Error; err != nil {
			return err
		}
	}
	if err := tx.Store(&row); err != nil {
		return err
	}
	return audit.Record(tx, "entitlement.grant", row.ID, old, row)
}

func (g Grant) source(tx *db.Tx) (SourceType, int64, error) {
	if err := check.Line("promotion", &g.Promotion, maxNameLength); err != nil {
		return "", 0, err
	}
	if g.SourceType == "" && g.Promotion != "" {
		g.SourceType = FromPromotion
	}
	g.SourceType = cmp.Or(g.SourceType, FromDirect)
	if err := check.OneOf("source_type", &g.SourceType, FromDirect, FromPromotion); err != nil {
		return "", 0, err
	}
	if g.SourceType == FromDirect {
		if g.Promotion != "" {
			return "", 0, fault.Invalid("promotion", "A direct grant is part of no promotion.")
		}
		return FromDirect, 0, nil
	}
	promotion := Promotion{Name: cmp.Or(g.Promotion, unnamedPromotion), CreatedAt: tx.Now}
	err := tx.Where("name = ?", promotion.Name).FirstOrCreate(&promotion).Error
	return FromPromotion, promotion.ID, err
}

// EntitlementInput changes a grant.
type EntitlementInput struct {
	ExpiresAt check.Nullable[time.Time] `json:"expires_at"`
	Metadata  *metadata.Object          `json:"metadata"`
	Version   *int64                    `json:"version"`
}

// UpdateEntitlement changes a grant's expiry or metadata. A revoked one stays revoked.
func (s *Store) UpdateEntitlement(ctx context.Context, id int64, in EntitlementInput) (Entitlement, error) {
	return s.editEntitlement(ctx, "entitlement.update", id, in.Version, func(row *Entitlement) error {
		if in.ExpiresAt.Given && row.followsSubscription() {
			return errFollowsSubscription()
		}
		in.ExpiresAt.AssignTo(&row.ExpiresAt)
		check.Assign(&row.Metadata, in.Metadata)
		row.ExpiresAt = db.OptionalTime(row.ExpiresAt)
		if row.Status == Expired && in.ExpiresAt.Given {
			row.Status = Active
		}
		return cmp.Or(when.Check("expires_at", row.ExpiresAt), row.Metadata.Check())
	})
}

// Revoke ends an entitlement. No renewal brings it back.
func (s *Store) Revoke(ctx context.Context, id int64, version *int64) (Entitlement, error) {
	return s.editEntitlement(ctx, "entitlement.revoke", id, version, func(row *Entitlement) error {
		row.Status = Revoked
		return nil
	})
}

// DeleteEntitlement removes a grant from the history too.
func (s *Store) DeleteEntitlement(ctx context.Context, id int64) error {
	return changelog.Write(ctx, s.db, changelog.Anyone, func(tx *db.Tx) error {
		row, err := audit.Delete[Entitlement](tx, "entitlement.delete", id)
		if err == nil && row.followsSubscription() {
			return errFollowsSubscription()
		}
		return err
	})
}

func (s *Store) editEntitlement(ctx context.Context, action string, id int64, version *int64, edit func(row *Entitlement) error) (Entitlement, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Entitlement, error) {
		row, err := audit.Edit(tx, action, id, func(row *Entitlement) error {
			return cmp.Or(db.NextVersion(&row.Version, version), edit(row))
		})
		row.Status = row.statusAt(tx.Now)
		return row, err
	})
}

func (e Entitlement) followsSubscription() bool {
	return e.SourceType == FromSubscription || e.SourceType == FromTrial
}

func errFollowsSubscription() error {
	return fault.Conflict("This entitlement follows its subscription. Change the subscription, or revoke the entitlement.")
}
