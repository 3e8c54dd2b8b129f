package relay

import (
	"cmp"
	"net/http"
	"net/netip"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/relay"
)

const (
	contextKey      = "api key"
	requestIDHeader = "X-Request-Id"
)

// The guards of the dialects' routes. Neither looks at cookies, so any origin may call.
var (
	Guard = &web.Guard{
		Name: "API key", Before: setHeaders, Admit: AdmitKey, Fail: fail,
		NeedsUser: true, IgnoresCookies: true, Quiet: true,
	}
	PreflightGuard = &web.Guard{Name: "anyone", Before: setHeaders, Fail: fail, IgnoresCookies: true, Quiet: true}
)

func setHeaders(c *web.Context) {
	header := c.Response().Header()
	id := []string{relay.NewRequestID()}
	header[requestIDHeader] = id
	// Anthropic's SDKs read this one.
	header["Request-Id"] = id
	header.Set("Access-Control-Allow-Origin", "*")
	header.Set("Access-Control-Expose-Headers", "X-Request-Id, Request-Id, Retry-After, X-Should-Retry")
}

// Preflight answers a browser's question the same way for every path and state.
func Preflight(c *web.Context) error {
	asked := c.Request().Header.Get("Access-Control-Request-Headers")
	header := c.Response().Header()
	header.Set("Access-Control-Allow-Methods", "GET, POST, OPTIONS")
	// A wildcard would not cover Authorization.
	header.Set("Access-Control-Allow-Headers", cmp.Or(asked, "Authorization, Content-Type, X-Api-Key, X-Goog-Api-Key"))
	header.Set("Access-Control-Max-Age", "7200")
	return c.NoContent(http.StatusNoContent)
}

// AdmitKey makes the owner of the request's API key the caller.
// Claude Code can send two headers, with a key for another service in one of them, so any key that works will do.
func AdmitKey(c *web.Context) error {
	bearer := c.BearerToken()
	refusal := admitWith(c, bearer)
	if refusal == nil {
		return nil
	}
	for _, vendor := range known.Vendors() {
		other := vendor.ClientKey(c.Request())
		if other != "" && other != bearer && admitWith(c, other) == nil {
			return nil
		}
	}
	return refusal
}

func admitWith(c *web.Context, secret string) error {
	address, _ := netip.ParseAddr(c.RealIP()) // An unknown address is in no key's list.
	key, user, err := c.Keys.Authenticate(c.Ctx, secret, address)
	if err != nil {
		return err
	}
	c.User = user
	c.Set(contextKey, key)
	return nil
}

func keyOf(c *web.Context) apikey.Key {
	key, _ := c.Get(contextKey).(apikey.Key)
	return key
}
