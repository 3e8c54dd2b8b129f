package access

import (
	"context"
	"time"

	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

const unnamedPromotion = "Promotion"

// Promotion names a set of grants, so that they can be revoked together.
type Promotion struct {
	ID        int64     `json:"id"`
	Name      string    `json:"name"`
	CreatedAt time.Time `json:"created_at"`
	// Running counts its valid entitlements.
	Running int64 `json:"active_entitlements" gorm:"->"`
}

// Promotions reads a page of promotions.
func (s *Store) Promotions(ctx context.Context, search string, paging db.Paging) (db.Page[Promotion], error) {
	running := InStatus(s.db.Read(ctx).Model(&Entitlement{}), Active, s.db.Now()).
		Select("COUNT(*)").Where("source_type = ? AND source_id = promotions.id", FromPromotion)
	query := db.Search(s.db.Read(ctx).Select("promotions.*, (?) AS running", running), search, "name")
	return db.List(query, paging, func(p Promotion) int64 { return p.ID })
}

// RevokePromotion revokes every entitlement of a promotion.
func (s *Store) RevokePromotion(ctx context.Context, id int64) (Promotion, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Promotion, error) {
		promotion, err := db.ByID[Promotion](tx.DB, id)
		if err != nil {
			return promotion, err
		}
		notRevoked := tx.Where("source_type = ? AND source_id = ? AND status <> ?", FromPromotion, id, Revoked)
		if err := setStatus(notRevoked, Revoked); err != nil {
			return promotion, err
		}
		return promotion, audit.Record(tx, "promotion.revoke", id, promotion, nil)
	})
}
