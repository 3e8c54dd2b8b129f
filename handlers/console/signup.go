package console

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/account"
	view "github.com/stile-console/stile/views/console"
)

// SetupForm shows the form that makes the first root.
func SetupForm(c *web.Context) error {
	token := c.QueryParam("token")
	if err := c.Accounts.CheckLink(c.Ctx, account.ForSetup, token); err != nil {
		return err
	}
	return c.Show(view.Setup(token))
}

// SetupSave makes the first root.
func SetupSave(c *web.Context) error {
	return join(c, func(token string, applicant account.Applicant) (account.User, error) {
		return c.Accounts.SetUp(c.Ctx, token, applicant.Username, applicant.Password)
	})
}

// RegisterForm shows the sign-up form.
func RegisterForm(c *web.Context) error { return c.Show(view.SignUp("/register", "")) }

// Register signs a person up.
func Register(c *web.Context) error {
	return join(c, func(_ string, applicant account.Applicant) (account.User, error) {
		return c.Accounts.Register(c.Ctx, applicant)
	})
}

// InviteForm shows the sign-up form to the holder of an invitation.
func InviteForm(c *web.Context) error {
	token := c.QueryParam("token")
	if err := c.Accounts.CheckLink(c.Ctx, account.ForInvitation, token); err != nil {
		return err
	}
	return c.Show(view.SignUp("/invite", token))
}

// InviteAccept signs the holder of an invitation up.
func InviteAccept(c *web.Context) error {
	return join(c, func(token string, applicant account.Applicant) (account.User, error) {
		return c.Accounts.AcceptInvitation(c.Ctx, token, applicant)
	})
}

// join makes an account from the form, and signs its owner in.
func join(c *web.Context, create func(token string, applicant account.Applicant) (account.User, error)) error {
	form := c.Form()
	if err := form.Err(); err != nil {
		return err
	}
	user, err := create(linkToken(c, form), account.Applicant{Username: form.Text("username"), Password: form.Text("password"), Email: form.Text("email")})
	if err != nil {
		return err
	}
	signIn, err := c.Accounts.Admit(c.Ctx, user, c.Client())
	return enter(c, signIn, err)
}

// linkToken also takes the token from the URL, so that a script can post to the link itself.
func linkToken(c *web.Context, form *web.Input) string {
	if token := form.Text("token"); token != "" {
		return token
	}
	return c.QueryParam("token")
}

// ResetForm shows the form that sets a new password.
func ResetForm(c *web.Context) error {
	token := c.QueryParam("token")
	if err := c.Accounts.CheckLink(c.Ctx, account.ForReset, token); err != nil {
		return err
	}
	return c.Show(view.Reset(token))
}

// ResetSave sets a new password.
func ResetSave(c *web.Context) error {
	form := c.Form()
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Accounts.ResetPassword(c.Ctx, linkToken(c, form), form.Text("password")); err != nil {
		return err
	}
	return c.Done("/login", "Your password is set. Sign in with it.")
}
