package console

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/account"
	view "github.com/stile-console/stile/views/console"
)

// AccountShow shows the user's own settings and sessions.
func AccountShow(c *web.Context) error {
	sessions, err := c.Accounts.Sessions(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	return c.Show(view.Account(c.User, sessions, c.Session.ID, c.Zone))
}

// AccountSave changes what a user may change about themselves.
func AccountSave(c *web.Context) (err error) {
	form := c.Form()
	if err := form.Err(); err != nil {
		return err
	}
	// The toast is in the new language.
	c.User, err = c.Accounts.Update(c.Ctx, c.User.ID, account.Input{Email: form.Given("email"), Language: form.Given("language"), TimeZone: form.Given("time_zone")})
	if err != nil {
		return err
	}
	return c.Done("/account", "Saved.")
}

// AccountPassword changes the user's password.
func AccountPassword(c *web.Context) error {
	form := c.Form()
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Accounts.ChangePassword(c.Ctx, c.Session, form.Text("current_password"), form.Text("password")); err != nil {
		return err
	}
	return c.Done("/account", "Your password is changed, and your other sessions have ended.")
}

// SessionEnd signs one of the user's browsers out.
func SessionEnd(c *web.Context) error {
	if err := c.Accounts.EndSession(c.Ctx, c.User.ID, c.ID("id")); err != nil {
		return err
	}
	return c.Done("/account", "That session has ended.")
}

// TwoFactorBegin shows the secret for an authenticator app.
func TwoFactorBegin(c *web.Context) error {
	enrolment, err := c.Accounts.BeginTwoFactor(c.Ctx, c.User.ID, c.Form().Text("current_password"), c.Site.Get(c.Ctx).Name)
	if err != nil {
		return err
	}
	return c.Fragment("Two-factor sign-in", view.TwoFactorEnrolment(enrolment))
}

// TwoFactorConfirm switches two-factor on, and shows the recovery codes.
func TwoFactorConfirm(c *web.Context) error {
	codes, err := c.Accounts.ConfirmTwoFactor(c.Ctx, c.User.ID, c.Form().Text("code"))
	if err != nil {
		return err
	}
	return c.Fragment("Two-factor sign-in", view.RecoveryCodes(codes))
}

// TwoFactorDisable switches two-factor off.
func TwoFactorDisable(c *web.Context) error {
	if err := c.Accounts.DisableTwoFactor(c.Ctx, c.User.ID, c.Form().Text("current_password")); err != nil {
		return err
	}
	return c.Done("/account", "Two-factor sign-in is off.")
}
