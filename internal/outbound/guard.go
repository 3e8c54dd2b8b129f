// Package outbound keeps the server from being aimed at its own network.
package outbound

import (
	"context"
	"net"
	"net/netip"
	"net/url"
	"strings"
	"syscall"
	"time"

	"github.com/stile-console/stile/internal/fault"
)

const lookupTimeout = 2 * time.Second

// reserved lists what is not public, beyond the ranges that netip knows as private or not global.
var reserved = Networks{
	netip.MustParsePrefix("0.0.0.0/8"),
	netip.MustParsePrefix("100.64.0.0/10"),
	netip.MustParsePrefix("192.0.0.0/24"),
	netip.MustParsePrefix("198.18.0.0/15"),
	netip.MustParsePrefix("240.0.0.0/4"),
	netip.MustParsePrefix("::/96"),
	netip.MustParsePrefix("64:ff9b:1::/48"),
	netip.MustParsePrefix("2001::/32"),
	netip.MustParsePrefix("2002::/16"),
	netip.MustParsePrefix("fec0::/10"),
}

var nat64 = netip.MustParsePrefix("64:ff9b::/96")

// Guard refuses private, loopback and link-local addresses unless they are listed.
type Guard struct {
	Allow Networks
	// Setting is the name of the setting behind Allow, for the refusal to point at.
	Setting string
}

// CheckAddress is the one rule; the other checks and the dialer call it.
func (g Guard) CheckAddress(address netip.Addr) error {
	address = address.Unmap()
	if nat64.Contains(address) {
		address = netip.AddrFrom4([4]byte(address.AsSlice()[12:]))
	}
	public := address.IsGlobalUnicast() && !address.IsPrivate() && !reserved.Contains(address)
	if public || g.Allow.Contains(address) {
		return nil
	}
	return fault.Invalid("", "%s is a private address. To allow it, add its range to %s.", address.String(), g.Setting)
}

// CheckHost checks an address, or every address of a name. A name that does not resolve now passes, since the dial checks again.
func (g Guard) CheckHost(ctx context.Context, host string) error {
	if address, err := netip.ParseAddr(host); err == nil {
		return g.CheckAddress(address)
	}
	ctx, cancel := context.WithTimeout(ctx, lookupTimeout)
	defer cancel()
	addresses, _ := net.DefaultResolver.LookupNetIP(ctx, "ip", host)
	for _, address := range addresses {
		if err := g.CheckAddress(address); err != nil {
			return err
		}
	}
	return nil
}

// ParseURL reads a base URL, which may have a query. It does not check the host.
func ParseURL(field, text string) (*url.URL, error) {
	parsed, err := url.Parse(strings.TrimSpace(text))
	if err != nil || (parsed.Scheme != "http" && parsed.Scheme != "https") || parsed.Hostname() == "" {
		return nil, fault.Invalid(field, "Enter a URL that starts with https:// or http://.")
	}
	if parsed.User != nil || parsed.Fragment != "" {
		return nil, fault.Invalid(field, "Leave the user name and the fragment out of the URL.")
	}
	return parsed, nil
}

// CheckURL checks a base URL that may have no query, and returns it without a trailing slash.
func (g Guard) CheckURL(ctx context.Context, field, text string) (string, error) {
	parsed, err := ParseURL(field, text)
	if err != nil {
		return "", err
	}
	if parsed.RawQuery != "" || parsed.ForceQuery {
		return "", fault.Invalid(field, "Leave the query out of the URL.")
	}
	if err := g.CheckHost(ctx, parsed.Hostname()); err != nil {
		return "", fault.Blame(field, err)
	}
	return strings.TrimRight(parsed.String(), "/"), nil
}

// Dialer checks the very address it connects to, so a name that changes after it was saved gains nothing.
func (g Guard) Dialer() *net.Dialer {
	return &net.Dialer{
		Timeout: 10 * time.Second,
		Control: func(_, target string, _ syscall.RawConn) error {
			addressPort, err := netip.ParseAddrPort(target)
			if err != nil {
				return err
			}
			return g.CheckAddress(addressPort.Addr())
		},
	}
}

// IsWebAddress reports an http or https URL that has a host, and no user or password.
func IsWebAddress(address *url.URL) bool {
	return (address.Scheme == "http" || address.Scheme == "https") && address.Host != "" && address.User == nil
}
