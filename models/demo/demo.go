// Package demo fills an empty database with made-up data that shows every feature.
package demo

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
)

// Clock is the system's clock, which seeding can set back to make history through the ordinary rules.
type Clock struct{ behind atomic.Int64 }

// Now tells the time.
func (c *Clock) Now() time.Time { return time.Now().Add(-time.Duration(c.behind.Load())) }

// Ago sets the clock back from the true time. Zero puts it right.
func (c *Clock) Ago(behind time.Duration) { c.behind.Store(int64(behind)) }

// Stage is what has been seeded so far.
type Stage struct {
	*models.Stores
	Clock   *Clock
	BaseURL string
	Root    account.User
	// Users are ordinary users. The first is the one to sign in as, and has something on every page.
	Users    []account.User
	Password string
	// daemonNodeID is the node that seems to run stile-node.
	daemonNodeID int64
}

// history is how far back the demo's data begins. Each step starts there.
const history = 31 * 24 * time.Hour

// Seed fills the database.
func Seed(ctx context.Context, stores *models.Stores, clock *Clock, baseURL string) (*Stage, error) {
	ctx = audit.WithActor(ctx, audit.Actor{Name: "root"})
	stage := &Stage{Stores: stores, Clock: clock, BaseURL: baseURL, Password: secret.Token()[:12]}
	defer clock.Ago(0)
	for _, step := range []func(context.Context, *Stage) error{
		seedUsers,
		seedAccess,
		seedRelay,
		seedCatalogue,
		seedChat,
		seedTransfers,
		seedGatewayOrder,
		seedCodes,
		seedSupport,
		seedPolicy,
		seedDaemon,
	} {
		clock.Ago(history)
		if err := step(ctx, stage); err != nil {
			return nil, err
		}
	}
	return stage, nil
}

func seedUsers(ctx context.Context, stage *Stage) (err error) {
	stage.Root, err = stage.Accounts.Create(ctx, account.Input{Username: new("root"), Password: &stage.Password, Role: new(account.RoleRoot)})
	if err != nil {
		return err
	}
	for _, name := range []string{"demo", "otter", "heron", "lynx", "marten", "puffin"} {
		user, err := stage.Accounts.Create(ctx, account.Input{Username: &name, Password: &stage.Password, Email: new(name + "@example.com")})
		if err != nil {
			return err
		}
		stage.Users = append(stage.Users, user)
	}
	return nil
}
