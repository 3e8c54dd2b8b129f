package ledger

import (
	"context"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

// Response is a reply that an upstream keeps, and the upstream key under which it does.
type Response struct {
	ID        string `gorm:"-"`
	ChannelID int64
	KeyPrint  string
}

// TableName names the table for GORM.
func (Response) TableName() string { return "usage_responses" }

type ownedResponse struct {
	Response
	userID, second int64
}

// Response finds a response that one of a user's own calls made.
func (l *Ledger) Response(ctx context.Context, userID int64, id string) (Response, error) {
	return db.One[Response](l.db.Read(ctx).Where("user_id = ? AND response_hash = ?", userID, secret.Hash(id)))
}
