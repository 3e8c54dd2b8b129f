package channel

import (
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect/known"
)

const bearerPrefix = "Bearer "

// Auth says in which header a channel's key goes.
type Auth string

// The kinds of auth.
const (
	// VendorAuth leaves it to the vendor of the channel's kind.
	VendorAuth  Auth = ""
	BearerAuth  Auth = "bearer"
	XAPIKeyAuth Auth = "x-api-key"
	APIKeyAuth  Auth = "api-key"
)

var authHeaders = map[Auth]string{BearerAuth: "Authorization", XAPIKeyAuth: "X-Api-Key", APIKeyAuth: "Api-Key"}

// KeyHeader names the one header that carries the channel's key.
func (c Channel) KeyHeader() string {
	if c.Auth == VendorAuth {
		return vendorKeyHeader(c.Kind)
	}
	return authHeaders[c.Auth]
}

// vendorKeyHeader finds where a vendor puts a key, by giving it one.
func vendorKeyHeader(kind Kind) string {
	const sample = "sample-key"
	header := known.Vendor(kind).UpstreamHeader(nil, sample)
	for name := range header {
		if strings.Contains(header.Get(name), sample) {
			return name
		}
	}
	return ""
}

func applyAuth(given *Auth, channel *Channel) error {
	check.Assign(&channel.Auth, given)
	if strings.TrimSpace(string(channel.Auth)) == "" {
		channel.Auth = VendorAuth
		return nil
	}
	return check.OneOf("auth", &channel.Auth, BearerAuth, XAPIKeyAuth, APIKeyAuth)
}
