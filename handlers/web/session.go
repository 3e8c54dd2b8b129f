package web

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/gorilla/sessions"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
)

const (
	sessionCookie = "stile_session"
	returnCookie  = "stile_return"
	returnSeconds = 600
	toastCookie   = "stile_toast"
	toastSeconds  = 60
	themeCookie   = "stile_theme"
)

// ResumeSession sets User and Session from the cookie. A missing, bad or ended one leaves the caller signed out.
func (c *Context) ResumeSession() error {
	c.resumed = true
	session, user, err := c.CookieSession()
	if err == nil && !session.AwaitsCode {
		c.Session, c.User = session, user
	}
	if fault.Is(err, fault.CodeNotFound) {
		return nil
	}
	return err
}

// CookieSession finds the cookie's session, even one that still owes its code. It fails with fault.NotFound if there is none.
func (c *Context) CookieSession() (account.Session, account.User, error) {
	cookie, _ := c.cookies.New(c.Request(), sessionCookie) // A bad cookie reads as an empty one.
	token, _ := cookie.Values["token"].(string)
	if token == "" {
		return account.Session{}, account.User{}, fault.NotFound()
	}
	return c.Accounts.Resume(c.Ctx, token)
}

// SetSessionToken puts a session's token in the cookie. The empty token removes the cookie.
func (c *Context) SetSessionToken(token string) error {
	cookie := sessions.NewSession(c.cookies, sessionCookie)
	cookie.Values["token"] = token
	cookie.Options = &sessions.Options{
		Path: "/", MaxAge: int(account.SessionLifetime.Seconds()), HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: c.isHTTPS(),
	}
	if token == "" {
		cookie.Options.MaxAge = -1
	}
	return c.cookies.Save(c.Request(), c.Response(), cookie)
}

// Client describes the browser, for the list of sessions.
func (c *Context) Client() account.Client {
	return account.Client{Address: c.RealIP(), UserAgent: c.Request().UserAgent()}
}

// TakeReturnPath gives the page that the visitor wanted before they were sent to sign in, or "".
func (c *Context) TakeReturnPath() string { return localPath(c.takeCookie(returnCookie)) }

// localPath keeps only the path and query of a link, so that it cannot lead to another site.
func localPath(link string) string {
	parsed, err := url.Parse(link)
	if err != nil || !strings.HasPrefix(parsed.Path, "/") || strings.HasPrefix(parsed.Path, "//") {
		return ""
	}
	return parsed.RequestURI()
}

func (c *Context) isHTTPS() bool { return strings.HasPrefix(c.BaseURL(), "https:") }

func (c *Context) setCookie(name, value string, seconds int) {
	c.SetCookie(&http.Cookie{Name: name, Value: value, Path: "/", MaxAge: seconds, HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: c.isHTTPS()})
}

func (c *Context) takeCookie(name string) string {
	cookie, err := c.Cookie(name)
	if err != nil {
		return ""
	}
	c.setCookie(name, "", -1)
	value, _ := url.QueryUnescape(cookie.Value) // A damaged value reads as none.
	return value
}
