package team

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

const (
	maxInviteDays  = 30
	maxOpenInvites = 20
)

// Invite is a link by which users join a team, until it expires or the team is full.
type Invite struct {
	ID        int64         `json:"id"`
	TeamID    int64         `json:"team_id"`
	Token     secret.Sealed `json:"-"`
	TokenHash string        `json:"-"`
	CreatedBy int64         `json:"created_by"`
	CreatedAt time.Time     `json:"created_at"`
	ExpiresAt time.Time     `json:"expires_at"`
	// Code is the token in the clear, for the link.
	Code string `json:"-" gorm:"-"`
}

// TableName names the table for GORM.
func (Invite) TableName() string { return "team_invites" }

func openInvites(query *gorm.DB, now time.Time) *gorm.DB { return query.Where("expires_at > ?", now) }

// CreateInvite lets an owner or an admin make a link.
func (s *Store) CreateInvite(ctx context.Context, by, teamID int64, days int) (Invite, error) {
	return changelog.Make(ctx, s.db, by, func(tx *db.Tx) (Invite, error) {
		if err := requireRole(tx.DB, teamID, by, Role.Manages); err != nil {
			return Invite{}, err
		}
		if err := check.Between("days", days, 1, maxInviteDays); err != nil {
			return Invite{}, err
		}
		open, err := db.Count[Invite](openInvites(tx.DB, tx.Now).Where("team_id = ?", teamID))
		if err != nil {
			return Invite{}, err
		}
		if open >= maxOpenInvites {
			return Invite{}, fault.Conflict("A team can have at most %d open links. End one first.", maxOpenInvites)
		}
		code := secret.Token()
		invite := Invite{
			TeamID: teamID, Token: s.box.Seal(code), TokenHash: secret.Hash(code), Code: code,
			CreatedBy: by, CreatedAt: tx.Now, ExpiresAt: tx.Now.AddDate(0, 0, days),
		}
		if err := tx.Create(&invite).Error; err != nil {
			return Invite{}, err
		}
		return invite, audit.Record(tx, "team.invite", teamID, nil, invite)
	})
}

// Invites lists a team's open links.
func (s *Store) Invites(ctx context.Context, teamID int64) ([]Invite, error) {
	invites, err := db.All[Invite](openInvites(s.db.Read(ctx), s.db.Now()).Where("team_id = ?", teamID).Order("id"))
	if err != nil {
		return nil, err
	}
	for i := range invites {
		invites[i].Code, err = s.box.Open(invites[i].Token)
		if err != nil {
			return nil, err
		}
	}
	return invites, nil
}

// EndInvite lets an owner or an admin end a link.
func (s *Store) EndInvite(ctx context.Context, by, teamID, inviteID int64) error {
	return changelog.Write(ctx, s.db, by, func(tx *db.Tx) error {
		if err := requireRole(tx.DB, teamID, by, Role.Manages); err != nil {
			return err
		}
		if err := db.Affected(tx.Where("team_id = ?", teamID).Delete(&Invite{}, inviteID)); err != nil {
			return err
		}
		return audit.Record(tx, "team.end_invite", teamID, map[string]int64{"id": inviteID}, nil)
	})
}

// ByInvite finds the team that a link leads to.
func (s *Store) ByInvite(ctx context.Context, code string) (Team, error) {
	invite, err := readInvite(s.db.Read(ctx), code, s.db.Now())
	if err != nil {
		return Team{}, err
	}
	return s.Get(ctx, invite.TeamID)
}

// Join puts a user in the team of a link.
func (s *Store) Join(ctx context.Context, userID int64, code string) (Member, error) {
	return changelog.Make(ctx, s.db, userID, func(tx *db.Tx) (Member, error) {
		invite, err := readInvite(tx.DB, code, tx.Now)
		if err != nil {
			return Member{}, err
		}
		team, err := Read(tx.DB, invite.TeamID)
		if err != nil {
			return Member{}, err
		}
		if team.Status != Active {
			return Member{}, fault.Conflict("This team is suspended, and takes no new members.")
		}
		return s.join(tx, team, Member{UserID: userID, Role: RoleMember, InvitedBy: &invite.CreatedBy})
	})
}

func readInvite(query *gorm.DB, code string, now time.Time) (Invite, error) {
	invite, err := db.One[Invite](openInvites(query, now).Where("token_hash = ?", secret.Hash(code)))
	if fault.Is(err, fault.CodeNotFound) {
		return Invite{}, fault.New(fault.CodeNotFound,
			"This invitation link has expired or was ended. Ask the team for a new one.")
	}
	return invite, err
}

func endInvites(tx *db.Tx, teamID int64) error {
	return tx.Where("team_id = ?", teamID).Delete(&Invite{}).Error
}

func endInvitesBy(tx *db.Tx, teamID, userID int64) error {
	return tx.Where("team_id = ? AND created_by = ?", teamID, userID).Delete(&Invite{}).Error
}

// Tidy deletes the links that have expired.
func Tidy(tx *db.Tx) error { return tx.Where("expires_at <= ?", tx.Now).Delete(&Invite{}).Error }
