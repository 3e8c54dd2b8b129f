// Package audit records who changed what, in the transaction of the change.
package audit

import (
	"context"
	"encoding/json"
	"strings"
	"time"

	"github.com/stile-console/stile/models/db"
)

// Actor is who makes a change. ID is 0 for the admin token, a command or a job.
type Actor struct {
	ID      int64
	Name    string
	Address string
}

// IsUser reports an actor who has an account.
func (a Actor) IsUser() bool { return a.ID != 0 }

// Event is one change.
type Event struct {
	ID         int64
	CreatedAt  time.Time
	ActorID    int64
	ActorName  string
	Address    string
	Action     string
	TargetType string
	TargetID   int64
	BeforeJSON string
	AfterJSON  string
}

// TableName names the table for GORM.
func (Event) TableName() string { return "audit_events" }

type actorKey struct{}

// WithActor names the actor of every change made under the context.
func WithActor(ctx context.Context, actor Actor) context.Context {
	return context.WithValue(ctx, actorKey{}, actor)
}

// ActorOf gives the context's actor. Work that nobody asked for is the system's.
func ActorOf(ctx context.Context) Actor {
	if actor, ok := ctx.Value(actorKey{}).(Actor); ok {
		return actor
	}
	return Actor{Name: "system"}
}

// Record stores a change. The action is "noun.verb", and its noun is the target's type.
// Before and after are stored as JSON, or not at all when nil, so secret fields need the tag `json:"-"`.
func Record(tx *db.Tx, action string, targetID int64, before, after any) error {
	actor := ActorOf(tx.Context())
	targetType, _, _ := strings.Cut(action, ".")
	event := Event{
		CreatedAt: tx.Now, ActorID: actor.ID, ActorName: actor.Name, Address: actor.Address,
		Action: action, TargetType: targetType, TargetID: targetID,
	}
	var err error
	if event.BeforeJSON, err = encode(before); err != nil {
		return err
	}
	if event.AfterJSON, err = encode(after); err != nil {
		return err
	}
	return tx.Create(&event).Error
}

func encode(value any) (string, error) {
	if value == nil {
		return "", nil
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return strings.TrimSpace(text.String()), err
}
