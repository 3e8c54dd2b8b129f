package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

// UserShow shows a user's profile.
func UserShow(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	teams, err := c.Teams.OfUser(c.Ctx, user.ID)
	if err != nil {
		return err
	}
	balance, err := c.Ledger.Balance(c.Ctx, user.ID)
	if err != nil {
		return err
	}
	unused, err := c.Plans.Unused(c.Ctx, access.OfUser(user.ID))
	if err != nil {
		return err
	}
	return c.Show(view.UserProfile(user, teams, balance+unused))
}

// UserSave changes a user's profile.
func UserSave(c *web.Context) error {
	form := c.Form()
	input := userInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	user, err := c.Accounts.Update(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Done(ui.Path("/admin/users/%d", user.ID), "Saved.")
}

// UserResetLink issues a one-time link that sets the user's password.
func UserResetLink(c *web.Context) error {
	token, err := c.Accounts.ResetToken(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Fragment("Password reset link", ui.Reveal("Password reset link", c.BaseURL()+"/reset?token="+token, ui.Path("/admin/users/%d", c.ID("id"))))
}

// UserClearTwoFactor switches a user's two-factor off.
func UserClearTwoFactor(c *web.Context) error {
	if err := c.Accounts.ClearTwoFactor(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done(ui.Path("/admin/users/%d", c.ID("id")), "Two-factor sign-in is off.")
}

// UserDelete deletes a user.
func UserDelete(c *web.Context) error {
	if err := c.Accounts.Delete(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done("/admin/users", "Deleted.")
}

func userInput(form *web.Input) account.Input {
	return account.Input{
		Username: form.Given("username"), Email: form.Given("email"), Note: form.Given("note"), Version: form.Version(),
		Role: (*account.Role)(form.Given("role")), Status: (*account.Status)(form.Given("status")),
	}
}
