package outbound

import (
	"net/netip"
	"strings"
	"unicode"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// Networks is a list of address ranges.
type Networks []netip.Prefix

// ParseNetworks reads CIDRs or single addresses, separated by commas, semicolons or spaces.
func ParseNetworks(text string) (Networks, error) {
	var networks Networks
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ';' || unicode.IsSpace(r) }) {
		if address, err := netip.ParseAddr(item); err == nil {
			address = address.Unmap()
			networks = append(networks, netip.PrefixFrom(address, address.BitLen()))
			continue
		}
		prefix, err := netip.ParsePrefix(item)
		if err != nil {
			return nil, fault.Invalid("", "%q is not an address or a range such as 10.0.0.0/8.", check.Clip(item, 60))
		}
		networks = append(networks, prefix.Masked())
	}
	return networks, nil
}

// UnmarshalText lets a flag or a setting hold networks.
func (n *Networks) UnmarshalText(text []byte) (err error) {
	*n, err = ParseNetworks(string(text))
	return err
}

// Contains reports whether an address is in one of the ranges.
func (n Networks) Contains(address netip.Addr) bool {
	address = address.Unmap().WithZone("")
	for _, prefix := range n {
		if prefix.Contains(address) {
			return true
		}
	}
	return false
}
