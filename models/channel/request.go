package channel

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/dialect/formbody"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// requestChanges is what a channel does to each request, worked out once.
type requestChanges struct {
	query           url.Values
	headers         map[string]string
	vendorKeyHeader string
	body, dropsOnly jsonbody.Rewrite
}

func newRequestChanges(channel Channel, hidden extras) (requestChanges, error) {
	body, err := newRewrite(channel.Kind, channel.BodySet, channel.BodyDrop)
	if err != nil {
		return requestChanges{}, err
	}
	dropsOnly, err := newRewrite(channel.Kind, nil, channel.BodyDrop)
	if err != nil {
		return requestChanges{}, err
	}
	return requestChanges{
		query: hidden.Query, headers: hidden.Headers, vendorKeyHeader: vendorKeyHeader(channel.Kind),
		body: body, dropsOnly: dropsOnly,
	}, nil
}

// RequestQuery merges the base URL's query with a request's own. Where both have a name, the base URL's counts.
func (u *Upstream) RequestQuery(own string) string {
	if len(u.changes.query) == 0 {
		return own
	}
	merged, _ := url.ParseQuery(own) // A pair that cannot be read is left out, since it might hide one of these names.
	for name, values := range u.changes.query {
		for ownName := range merged {
			if strings.EqualFold(ownName, name) && !u.changes.query.Has(ownName) {
				merged.Del(ownName)
			}
		}
		merged[name] = values
	}
	return merged.Encode()
}

// RequestHeader gives the header of a request under this key. The client's header may be nil.
func (c *Credential) RequestHeader(client http.Header) http.Header {
	upstream := c.Upstream
	header := upstream.Vendor.UpstreamHeader(client, c.Secret)
	if upstream.Auth != VendorAuth {
		value := c.Secret
		if upstream.Auth == BearerAuth {
			value = bearerPrefix + value
		}
		header.Del(upstream.changes.vendorKeyHeader)
		header.Set(upstream.KeyHeader(), value)
	}
	for name, value := range upstream.changes.headers {
		header.Set(name, value)
	}
	return header
}

// RequestForm sets and drops the channel's fields in a form.
// Text is sent without its quotes, a null drops its field, and any other value is sent as JSON.
func (u *Upstream) RequestForm(form *formbody.Form) *formbody.Form {
	for _, path := range u.BodyDrop {
		form = form.Without(path)
	}
	for _, path := range slices.Sorted(maps.Keys(u.BodySet)) {
		if value := u.BodySet[path]; string(value) == "null" {
			form = form.Without(path)
		} else {
			form = form.With(path, jsonbody.View(value).String())
		}
	}
	return form
}

// RequestBody sets and drops the channel's fields in a JSON object.
// Nothing is set in a free call, since a route that only counts tokens refuses most fields.
func (u *Upstream) RequestBody(body [][]byte, free bool) [][]byte {
	if free {
		return u.changes.dropsOnly.Apply(body)
	}
	return u.changes.body.Apply(body)
}
