package channel

import (
	"net/url"
	"regexp"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/outbound"
)

const maxURLLength = 500

var (
	// versioned fits base URLs such as /v1, /api/paas/v4 and /v1beta/openai.
	versioned = regexp.MustCompile(`://[^/]+.*/v\d+((alpha|beta)\d*)?(/openai)?$`)
	// blankInHost finds what a preset leaves to be filled in.
	blankInHost = regexp.MustCompile(`^\w+://[^/?@]*(\{\w+\})`)
)

// Root gives the URL to which a path such as /messages is added. It has no query.
// A base URL that names no version gets its vendor's, unless it is exact.
func (c Channel) Root() string {
	base, _, _ := strings.Cut(c.BaseURL, "?")
	if c.ExactURL || versioned.MatchString(base) {
		return base
	}
	return base + known.Vendor(c.Kind).Info().Root
}

// CallURL gives the address of the main API's calls, fit to be shown.
func (c Channel) CallURL() string {
	main := known.MainDialect(c.Kind)
	address := c.Root() + upstreamPath(main, main.Routes()[0])
	if vendor, inPath := main.Vendor().(dialect.ModelInPath); inPath {
		address = c.Root() + vendor.SamplePath()
	}
	if _, query, found := strings.Cut(c.BaseURL, "?"); found {
		return address + "?" + query
	}
	return address
}

func upstreamPath(d dialect.Dialect, route string) string {
	return strings.TrimPrefix(route, d.Vendor().Info().Root)
}

// address is a base URL as it was typed, taken apart.
type address struct {
	// base has no query and no trailing slash. root is the same, less any endpoint.
	base, root string
	host       string
	query      url.Values
}

func parseAddress(text string) (address, error) {
	if err := check.Name("base_url", &text, maxURLLength); err != nil {
		return address{}, err
	}
	if strings.EqualFold(text, EchoURL) {
		return address{base: EchoURL, root: EchoURL}, nil
	}
	if blank := blankInHost.FindStringSubmatch(text); blank != nil {
		return address{}, fault.Invalid("base_url", "Replace %s in the URL with your own name for it.", blank[1])
	}
	parsed, err := outbound.ParseURL("base_url", text)
	if err != nil {
		return address{}, err
	}
	query, err := url.ParseQuery(parsed.RawQuery)
	if err != nil {
		return address{}, fault.Invalid("base_url", "Write the query as name=value, joined with & and percent-encoded.")
	}
	origin := url.URL{Scheme: parsed.Scheme, Host: parsed.Host}
	path := strings.TrimRight(parsed.EscapedPath(), "/")
	return address{
		base: origin.String() + path, root: origin.String() + withoutEndpoint(path, query),
		host: parsed.Hostname(), query: query,
	}, nil
}

// withoutEndpoint is for people who paste the whole address that their client posts to.
// It also takes out of the query what belongs to the one call that was copied.
func withoutEndpoint(path string, query url.Values) string {
	for _, listed := range known.Vendors() {
		if vendor, inPath := listed.(dialect.ModelInPath); inPath {
			path = vendor.CutEndpoint(path, query)
		}
	}
	for _, d := range known.Dialects {
		for _, route := range d.Routes() {
			if root, found := strings.CutSuffix(path, upstreamPath(d, route)); found {
				return strings.TrimRight(root, "/")
			}
		}
	}
	return path
}

// IsEndpoint reports a typed base URL that is a whole endpoint, such as one that ends in /chat/completions.
func IsEndpoint(text string) bool {
	typed, err := parseAddress(text)
	return err == nil && typed.root != typed.base
}

// applyAddress settles the kind, the base URL and whether it is exact.
func applyAddress(in Input, channel *Channel, hidden *extras) error {
	check.Assign(&channel.Kind, in.Kind)
	if err := check.OneOf("kind", &channel.Kind, known.Kinds()...); err != nil {
		return err
	}
	if in.BaseURL != nil {
		if err := applyBaseURL(*in.BaseURL, channel, hidden); err != nil {
			return err
		}
	}
	check.Assign(&channel.ExactURL, in.ExactURL)
	if channel.IsEcho() {
		channel.ExactURL = false
	}
	return check.Name("base_url", &channel.BaseURL, maxURLLength)
}

func applyBaseURL(text string, channel *Channel, hidden *extras) error {
	typed, err := parseAddress(text)
	if err != nil {
		return err
	}
	hidden.Query, err = unmaskQuery(typed.query, hidden.Query)
	if err != nil {
		return err
	}
	base, _, _ := strings.Cut(channel.BaseURL, "?")
	// A stored URL that is sent back stays as it is, even if it ends like an endpoint.
	if typed.base != base {
		// After a version the flag had no effect, so it is not a choice to carry over to another URL.
		stillExact := channel.ExactURL && !versioned.MatchString(base)
		channel.ExactURL = stillExact || typed.root != typed.base
		base = typed.root
	}
	channel.BaseURL = base + maskQuery(hidden.Query)
	return nil
}
