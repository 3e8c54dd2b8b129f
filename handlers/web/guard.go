package web

import (
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
)

// Guard says who may call a route, and in what shape a failure is told.
type Guard struct {
	Name string
	// Admit finds the caller, sets User on the context if there is one, and refuses whoever may not call. Nil admits all.
	Admit func(c *Context) error
	Fail  func(c *Context, failure *fault.Error) error
	// Before runs ahead of every check, for headers that refusals need too. It may be nil.
	Before func(c *Context)
	// NeedsUser and NeedsRoot are checked after Admit, and also keep links to the route from those who would be refused.
	NeedsUser, NeedsRoot bool
	// IgnoresCookies exempts the route from the cross-origin check.
	IgnoresCookies bool
	// Quiet logs requests at the debug level.
	Quiet bool
}

// The guards that most routes use.
var (
	PublicPage = &Guard{Name: "anyone", Admit: (*Context).ResumeSession, Fail: FailPage}
	UserPage   = &Guard{Name: "user", Admit: (*Context).ResumeSession, Fail: FailPage, NeedsUser: true}
	RootPage   = &Guard{Name: "root", Admit: (*Context).ResumeSession, Fail: FailPage, NeedsUser: true, NeedsRoot: true}
	// PublicAPI is for programs that need no credential, or whose handler checks its own.
	PublicAPI = &Guard{Name: "anyone", Fail: FailJSON, IgnoresCookies: true, Quiet: true}
	AdminAPI  = &Guard{Name: "admin token or root", Admit: admitAdmin, Fail: FailJSON, NeedsUser: true, NeedsRoot: true}
)

// Unauthorized refuses a caller whose credential is missing or wrong.
func Unauthorized() *fault.Error {
	return fault.New(fault.CodeUnauthorized, "Sign in, or send a valid token.")
}

// AcceptAdminToken makes the caller root if the token is the admin token.
func (c *Context) AcceptAdminToken(token string) bool {
	c.ByAdminToken = c.Options.AdminToken != "" && secret.Equal(token, c.Options.AdminToken)
	return c.ByAdminToken
}

func admitAdmin(c *Context) error {
	token := c.BearerToken()
	if token == "" {
		return c.ResumeSession()
	}
	if !c.AcceptAdminToken(token) {
		return Unauthorized()
	}
	return nil
}

func (g *Guard) admit(c *Context) error {
	if g.Admit != nil {
		if err := g.Admit(c); err != nil {
			return err
		}
	}
	switch {
	case c.ByAdminToken:
		return nil
	case g.NeedsUser && c.User.ID == 0:
		return Unauthorized()
	case g.NeedsRoot && !c.User.IsRoot():
		return fault.Forbidden("Only root may open this.")
	default:
		return nil
	}
}
