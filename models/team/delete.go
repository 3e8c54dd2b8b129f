package team

import (
	"context"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// Delete ends a team with its members, links, entitlements and subscription.
func (s *Store) Delete(ctx context.Context, id int64) error {
	_, err := s.Update(ctx, id, Input{Status: new(Deleted)})
	return err
}

// empty leaves a deleted team nothing but its history of subscriptions.
func (s *Store) empty(tx *db.Tx, id int64) error {
	if err := runHooks(tx, s.onDelete, id); err != nil {
		return err
	}
	if err := endInvites(tx, id); err != nil {
		return err
	}
	return tx.Where("team_id = ?", id).Delete(&Member{}).Error
}

func (s *Store) purge(tx *db.Tx, id int64) error {
	if err := runHooks(tx, s.onPurge, id); err != nil {
		return err
	}
	_, err := audit.Delete[Team](tx, "team.purge", id)
	return err
}

// ForgetUser purges the teams of a user who is being deleted. It refuses the owner of a team that has other members.
func (s *Store) ForgetUser(tx *db.Tx, user account.User) error {
	if err := changelog.Begin(tx, changelog.Anyone); err != nil {
		return err
	}
	owned, err := db.All[Team](withFigures(tx.DB).Where("owner_id = ?", user.ID))
	if err != nil {
		return err
	}
	for _, team := range owned {
		if team.MemberCount > 1 {
			return fault.Conflict("%s owns the team %s. Hand it over or delete it first.", user.Username, team.Name)
		}
		if err := s.purge(tx, team.ID); err != nil {
			return err
		}
	}
	return nil
}
