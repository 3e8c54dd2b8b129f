// Package console holds the handlers of the pages that users see.
package console

import (
	"cmp"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/feature"
	view "github.com/stile-console/stile/views/console"
)

// LoginForm shows the sign-in form.
func LoginForm(c *web.Context) error {
	if c.User.ID != 0 {
		return c.Go(landing(c, c.User))
	}
	needsSetup, err := c.Accounts.NeedsSetup(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.Login(view.LoginState{NeedsSetup: needsSetup}))
}

// Login checks a password.
func Login(c *web.Context) error {
	form := c.Form()
	if err := form.Err(); err != nil {
		return err
	}
	signIn, err := c.Accounts.SignIn(c.Ctx, form.Text("username"), form.Text("password"), c.Client())
	if failure := fault.From(err); failure != nil {
		c.SetRetryAfter(failure)
		return c.ShowStatus(web.StatusOf(failure), view.Login(view.LoginState{Username: form.Text("username"), Failure: failure}))
	}
	return enter(c, signIn, err)
}

// LoginCodeForm asks for the second factor.
func LoginCodeForm(c *web.Context) error {
	if session, _, err := c.CookieSession(); err != nil || !session.AwaitsCode {
		return c.Go("/login")
	}
	return c.Show(view.LoginCode())
}

// LoginCode checks the second factor.
func LoginCode(c *web.Context) error {
	session, user, err := c.CookieSession()
	if err != nil || !session.AwaitsCode {
		return c.Done("/login", "That took too long. Sign in again.")
	}
	signIn, err := c.Accounts.FinishSignIn(c.Ctx, session, user, c.Form().Text("code"), c.Client())
	return enter(c, signIn, err)
}

// Logout ends the session on the server.
func Logout(c *web.Context) error {
	if c.Session.ID != 0 {
		if err := c.Accounts.EndSession(c.Ctx, c.User.ID, c.Session.ID); err != nil {
			return err
		}
	}
	if err := c.SetSessionToken(""); err != nil {
		return err
	}
	return c.Go("/login")
}

func enter(c *web.Context, signIn account.SignIn, err error) error {
	if err != nil {
		return err
	}
	if err := c.SetSessionToken(signIn.Token); err != nil {
		return err
	}
	if signIn.AwaitsCode {
		return c.Go("/login/code")
	}
	wanted := c.TakeReturnPath()
	if c.Features.Policy.Mode == feature.Maintenance {
		wanted = ""
	}
	return c.Go(cmp.Or(wanted, landing(c, signIn.User)))
}

func landing(c *web.Context, user account.User) string {
	switch {
	case user.IsRoot():
		return "/admin"
	case c.Features.Policy.Mode == feature.Maintenance:
		return "/status"
	default:
		return "/"
	}
}
