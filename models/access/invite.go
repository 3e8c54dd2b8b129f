package access

import (
	"cmp"
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/audit"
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
	return changeFor(ctx, s, by, func(tx *db.Tx) (Invite, error) {
		if err := cmp.Or(requireRole(tx.DB, teamID, by, Role.Manages), check.Between("days", days, 1, maxInviteDays)); err != nil {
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
			return invite, err
		}
		return invite, audit.Record(tx, "team.invite", teamID, nil, invite)
	})
}

// Invites lists a team's open links.
func (s *Store) Invites(ctx context.Context, teamID int64) ([]Invite, error) {
	invites, err := db.All[Invite](openInvites(s.db.Read(ctx), s.db.Now()).Where("team_id = ?", teamID).Order("id"))
	for i := 0; i < len(invites) && err == nil; i++ {
		invites[i].Code, err = s.box.Open(invites[i].Token)
	}
	return invites, err
}

// EndInvite lets an owner or an admin end a link.
func (s *Store) EndInvite(ctx context.Context, by, teamID, inviteID int64) error {
	return s.write(ctx, by, func(tx *db.Tx) error {
		return run(
			func() error { return requireRole(tx.DB, teamID, by, Role.Manages) },
			func() error { return db.Affected(tx.Where("team_id = ?", teamID).Delete(&Invite{}, inviteID)) },
			func() error {
				return audit.Record(tx, "team.end_invite", teamID, map[string]int64{"id": inviteID}, nil)
			},
		)
	})
}

// InvitedTeam finds the team that a link leads to.
func (s *Store) InvitedTeam(ctx context.Context, code string) (Team, error) {
	_, team, err := followInvite(s.db.Read(ctx), code, s.db.Now())
	return team, err
}

// Join puts a user in the team of a link.
func (s *Store) Join(ctx context.Context, userID int64, code string) (Member, error) {
	return changeFor(ctx, s, userID, func(tx *db.Tx) (Member, error) {
		invite, team, err := followInvite(tx.DB, code, tx.Now)
		if err != nil {
			return Member{}, err
		}
		if team.Status != TeamActive {
			return Member{}, fault.Conflict("This team is suspended, and takes no new members.")
		}
		return join(tx, team, Member{UserID: userID, Role: RoleMember, InvitedBy: &invite.CreatedBy})
	})
}

func followInvite(query *gorm.DB, code string, now time.Time) (Invite, Team, error) {
	invite, err := db.One[Invite](openInvites(query, now).Where("token_hash = ?", secret.Hash(code)))
	if fault.Is(err, fault.CodeNotFound) {
		err = fault.New(fault.CodeNotFound, "This invitation link has expired or was ended. Ask the team for a new one.")
	}
	if err != nil {
		return invite, Team{}, err
	}
	team, err := readTeam(query, invite.TeamID)
	return invite, team, err
}
