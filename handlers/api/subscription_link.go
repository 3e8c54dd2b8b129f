package api

import (
	"encoding/base64"
	"errors"
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/profile"
)

// LinkOwner admits the owner of the subscription link in the path. Any other token is not found.
var LinkOwner = &web.Guard{Name: "subscription token", Fail: web.FailJSON, IgnoresCookies: true, Admit: func(c *web.Context) (err error) {
	c.User, err = c.Accounts.BySubscriptionToken(c.Ctx, c.Param("token"))
	return err
}}

// SubscriptionLink gives a proxy client its user's entries.
func SubscriptionLink(c *web.Context) error {
	format, err := profile.ChooseFormat(c.QueryParam("format"), c.Request().UserAgent())
	if err != nil {
		return err
	}
	entries, entriesErr := c.Profiles.Of(c.Ctx, c.User)
	quotas, quotasErr := c.Traffic.Quotas(c.Ctx, c.User.ID)
	body, bodyErr := entries.For(c.Request().UserAgent()).Write(format)
	if err := errors.Join(entriesErr, quotasErr, bodyErr); err != nil {
		return err
	}
	summary, err := c.Profiles.Summary(c.Ctx, c.User, entries, quotas)
	if err != nil {
		return err
	}
	title, header := c.Site.Get(c.Ctx).Name, c.Response().Header()
	header.Set("Subscription-Userinfo", summary.Header())
	header.Set("Profile-Update-Interval", "12")
	header.Set("Profile-Title", "base64:"+base64.StdEncoding.EncodeToString([]byte(title)))
	header.Set("Profile-Web-Page-Url", c.BaseURL()+"/nodes")
	header.Set("Content-Disposition", "attachment; filename*=UTF-8''"+profile.Escape(title))
	return c.Send(http.StatusOK, format.ContentType(), body)
}
