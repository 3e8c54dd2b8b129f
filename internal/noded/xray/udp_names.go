package xray

import (
	"context"
	"net"
	"net/netip"
	"slices"
	"sync"

	xnet "github.com/xtls/xray-core/common/net"
)

// maxNames bounds the names that one UDP session remembers. Past it they are looked up afresh.
const maxNames = 256

// names keeps each name of a UDP session at one address, and lets replies come from the name that was asked for.
type names struct {
	sync.Mutex
	addresses map[string]netip.Addr
	asked     map[netip.Addr]string
}

func newNames() *names {
	return &names{addresses: map[string]netip.Addr{}, asked: map[netip.Addr]string{}}
}

// resolve gives the zero address for a name that has none.
func (n *names) resolve(ctx context.Context, target xnet.Address) netip.Addr {
	if target == nil || !target.Family().IsDomain() {
		return addressOf(target)
	}
	name := target.Domain()
	n.Lock()
	address, known := n.addresses[name]
	n.Unlock()
	if known {
		return address
	}
	address = lookUp(ctx, name)
	if address.IsValid() {
		n.remember(name, address)
	}
	return address
}

func (n *names) remember(name string, address netip.Addr) {
	n.Lock()
	defer n.Unlock()
	if len(n.addresses) >= maxNames {
		clear(n.addresses)
		clear(n.asked)
	}
	n.addresses[name] = address
	n.asked[address] = name
}

func (n *names) asAsked(sender netip.Addr) xnet.Address {
	n.Lock()
	defer n.Unlock()
	if name, known := n.asked[sender]; known {
		return xnet.DomainAddress(name)
	}
	return xnet.IPAddress(sender.AsSlice())
}

// lookUp prefers IPv4, since UDP cannot tell that a machine has no way out by IPv6.
func lookUp(ctx context.Context, name string) netip.Addr {
	addresses, err := net.DefaultResolver.LookupNetIP(ctx, "ip", name)
	if err != nil {
		return netip.Addr{}
	}
	firstIPv4 := slices.IndexFunc(addresses, func(address netip.Addr) bool { return address.Unmap().Is4() })
	return addresses[max(firstIPv4, 0)].Unmap()
}
