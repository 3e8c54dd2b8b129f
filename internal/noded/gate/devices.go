package gate

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/nodesync"
)

// DeviceQuiet is how long a device keeps its place after its last byte.
const DeviceQuiet = 30 * time.Second

// devices are the addresses from which one user is active.
type devices struct {
	here      map[place]time.Time
	elsewhere []netip.Addr
	// heard is when the console last said what is elsewhere.
	heard time.Time
}

type place struct {
	address    netip.Addr
	endpointID int64
}

// deviceOf takes an IPv6 network for one device, since a phone changes its address within it.
func deviceOf(address netip.Addr) netip.Addr {
	address = address.Unmap().WithZone("")
	if address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().Addr()
	}
	return address
}

// admit keeps a device's place, or gives it one if there is room. A limit of 0 is none.
func (d *devices) admit(caller Caller, limit int, now time.Time) error {
	at := place{address: caller.Address, endpointID: caller.EndpointID}
	last, known := d.here[at]
	hasPlace := known && now.Sub(last) < DeviceQuiet
	if !hasPlace && limit > 0 && !d.hasRoomFor(caller.Address, limit, now) {
		return ErrTooManyDevices
	}
	if d.here == nil {
		d.here = map[place]time.Time{}
	}
	d.here[at] = now
	return nil
}

func (d *devices) hasRoomFor(address netip.Addr, limit int, now time.Time) bool {
	active := d.active(now)
	return len(active) < limit || slices.Contains(active[:limit], address)
}

// active lists the devices on all nodes, in an order on which the nodes agree.
func (d *devices) active(now time.Time) []netip.Addr {
	d.forgetQuiet(now)
	addresses := slices.Clone(d.elsewhere)
	for at := range d.here {
		addresses = append(addresses, at.address)
	}
	slices.SortFunc(addresses, netip.Addr.Compare)
	return slices.Compact(addresses)
}

func (d *devices) forgetQuiet(now time.Time) {
	maps.DeleteFunc(d.here, func(_ place, last time.Time) bool { return now.Sub(last) >= DeviceQuiet })
	if now.Sub(d.heard) >= DeviceQuiet {
		d.elsewhere = nil
	}
}

// SetElsewhere takes the addresses that users have on other nodes.
// Where two nodes have each given away the last place, both now keep the same device.
func (g *Gate) SetElsewhere(addresses map[int64][]string) {
	now := g.now()
	g.each(func(one *user) {
		one.devices.elsewhere = parseDevices(addresses[one.listed.ID])
		one.devices.heard = now
		limit := one.listed.Devices
		if limit == 0 {
			return
		}
		active := one.devices.active(now)
		surplus := active[min(limit, len(active)):]
		maps.DeleteFunc(one.devices.here, func(at place, _ time.Time) bool { return slices.Contains(surplus, at.address) })
	})
}

func parseDevices(texts []string) []netip.Addr {
	var addresses []netip.Addr
	for _, text := range texts {
		if address, err := netip.ParseAddr(text); err == nil {
			addresses = append(addresses, deviceOf(address))
		}
	}
	return addresses
}

// Online lists the devices that have a place on this node.
func (g *Gate) Online() []nodesync.Device {
	online := []nodesync.Device{}
	now := g.now()
	g.each(func(one *user) {
		one.devices.forgetQuiet(now)
		for at := range one.devices.here {
			// The console would refuse the whole status for an address that a transport could not tell.
			address := cmp.Or(at.address, netip.IPv4Unspecified())
			device := nodesync.Device{UserID: one.listed.ID, EndpointID: at.endpointID, Address: address.String()}
			online = append(online, device)
		}
	})
	return online
}
