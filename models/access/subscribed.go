package access

import (
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

// These steps let package plan keep a subscription's entitlements in line with it. The caller has begun the change.

var subscriptionSources = []SourceType{FromSubscription, FromTrial}

func (e Entitlement) followsSubscription() bool {
	return slices.Contains(subscriptionSources, e.SourceType)
}

// BySubscription reads the resources and statuses of the entitlements of the subscriptions whose ids a subquery gives.
func BySubscription(query, subscriptionIDs *gorm.DB) (map[int64][]Entitlement, error) {
	query = query.Select("id, source_id, resource_type, resource_id, resource_key, status").
		Where("source_type IN ? AND source_id IN (?)", subscriptionSources, subscriptionIDs)
	rows, err := db.All[Entitlement](query.Order("id"))
	if err != nil {
		return nil, err
	}
	bySubscription := map[int64][]Entitlement{}
	for _, row := range rows {
		bySubscription[row.SourceID] = append(bySubscription[row.SourceID], row)
	}
	return bySubscription, nil
}

// FollowSubscription gives a subscription's entitlements its source type, status and end. What was revoked stays so.
func FollowSubscription(tx *db.Tx, subscriptionID int64, source SourceType, status Status, end time.Time) error {
	changes := map[string]any{"status": status, "expires_at": end, "source_type": source, "version": nextVersion}
	return notRevokedOf(tx, subscriptionID).Updates(changes).Error
}

// RevokeWithSubscription revokes the entitlements of a subscription that is cancelled.
func RevokeWithSubscription(tx *db.Tx, subscriptionID int64) error {
	return setStatus(notRevokedOf(tx, subscriptionID), Revoked)
}

func notRevokedOf(tx *db.Tx, subscriptionID int64) *gorm.DB {
	return tx.Model(&Entitlement{}).
		Where("source_type IN ? AND source_id = ? AND status <> ?", subscriptionSources, subscriptionID, Revoked)
}

// Replace deletes some entitlements and adds others.
func Replace(tx *db.Tx, droppedIDs []int64, added []Entitlement) error {
	for chunk := range slices.Chunk(droppedIDs, db.BatchSize) {
		if err := tx.Delete(&Entitlement{}, chunk).Error; err != nil {
			return err
		}
	}
	return db.Insert(tx, added)
}
