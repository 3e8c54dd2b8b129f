package admin

import (
	"github.com/stile-console/stile/handlers/web"
	view "github.com/stile-console/stile/views/admin"
)

// AccessShow says why a user has each thing, or does not.
func AccessShow(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	matrix, err := c.Access.Matrix(c.Ctx, user.ID)
	if err != nil {
		return err
	}
	quotas, err := c.Traffic.Quotas(c.Ctx, user.ID)
	if err != nil {
		return err
	}
	plans, err := c.Plans.OfUser(c.Ctx, user.ID)
	if err != nil {
		return err
	}
	teams, err := c.Teams.OfUser(c.Ctx, user.ID)
	if err != nil {
		return err
	}
	features, err := c.FeaturesOf(c.Ctx, c.Features.Policy, user)
	if err != nil {
		return err
	}
	return c.Show(view.Access(view.Standing{
		User: user, Matrix: matrix, Quotas: quotas, Plans: plans, Teams: teams, Features: features, Grantable: c.Access.GrantableFeatures(),
	}))
}
