// Package hostname settles the spelling of a host.
package hostname

import (
	"net/netip"
	"regexp"
	"strings"

	"golang.org/x/net/idna"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

const maxLength = 253

var (
	// Underscores are against the standard, but common in real zones.
	profile = idna.New(idna.MapForLookup(), idna.StrictDomainName(false))
	domain  = regexp.MustCompile(`^([a-z0-9_]([a-z0-9_-]{0,61}[a-z0-9_])?\.)*[a-z0-9_]([a-z0-9_-]{0,61}[a-z0-9_])?$`)
	// A name that ends in a number is a mistyped address, which programs would each read in their own way.
	endsInNumber = regexp.MustCompile(`(^|\.)(\d+|0x[0-9a-f]*)$`)
)

// Clean turns a required host into a bare IP address or a lower-case ASCII domain name.
func Clean(field string, host *string) error {
	if err := check.Name(field, host, maxLength); err != nil {
		return err
	}
	bare := strings.TrimSuffix(strings.TrimPrefix(*host, "["), "]")
	name, err := profile.ToASCII(bare)
	name = strings.TrimSuffix(name, ".")
	for _, spelling := range []string{bare, name} {
		if address, err := netip.ParseAddr(spelling); err == nil && address.Zone() == "" {
			*host = address.Unmap().String()
			return nil
		}
	}
	if strings.ContainsAny(bare, ":/") {
		return fault.Invalid(field, "Enter the host alone, with no scheme, port or path.")
	}
	if err != nil || len(name) > maxLength || !domain.MatchString(name) || endsInNumber.MatchString(name) {
		return fault.Invalid(field, "%q is not a domain name or an IP address.", check.Clip(*host, 80))
	}
	*host = name
	return nil
}

// CleanOptional is Clean for a host that may be empty.
func CleanOptional(field string, host *string) error {
	if *host = strings.TrimSpace(*host); *host == "" {
		return nil
	}
	return Clean(field, host)
}
