package xray

import (
	"context"
	"errors"
	"net/netip"
	"strconv"

	"github.com/xtls/xray-core/common/buf"
	xnet "github.com/xtls/xray-core/common/net"
	"github.com/xtls/xray-core/common/session"
	"github.com/xtls/xray-core/features/routing"
	"github.com/xtls/xray-core/transport"
	"github.com/xtls/xray-core/transport/pipe"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/outbound"
)

var errNoTarget = errors.New("the client named no valid target")

// dispatcher gets every connection of every endpoint, multiplexed ones too, once its user has signed in.
type dispatcher struct {
	gate  *gate.Gate
	guard outbound.Guard
}

func (*dispatcher) Type() any    { return routing.DispatcherType() }
func (*dispatcher) Start() error { return nil }
func (*dispatcher) Close() error { return nil }

// Dispatch carries a connection in the background. A refusal ends only this one, and not a session that it is part of.
func (d *dispatcher) Dispatch(ctx context.Context, target xnet.Destination) (*transport.Link, error) {
	options := pipe.OptionsFromContext(ctx)
	upReader, upWriter := pipe.New(options...)
	downReader, downWriter := pipe.New(options...)
	caller := callerOf(ctx)
	if session.TimeoutOnlyFromContext(ctx) {
		// Such a UDP session outlives the connection that began it.
		ctx = context.WithoutCancel(ctx)
	}
	go func() {
		from := client{link: &transport.Link{Reader: upReader, Writer: downWriter}}
		if d.relay(ctx, caller, target, from) == nil {
			_ = downWriter.Close()
			// Refusing what the client still sends would make its proxy drop the end of the answer.
			_ = buf.Copy(upReader, buf.Discard)
		} else {
			downWriter.Interrupt()
		}
		upReader.Interrupt()
	}()
	return &transport.Link{Reader: downReader, Writer: upWriter}, nil
}

// DispatchLink carries a connection to its end. Its proxy then closes it, even in the middle of a write.
func (d *dispatcher) DispatchLink(ctx context.Context, target xnet.Destination, link *transport.Link) error {
	return d.relay(ctx, callerOf(ctx), target, client{link: link, inbound: session.InboundFromContext(ctx)})
}

// client is the user's side of a connection.
type client struct {
	link *transport.Link
	// inbound is nil unless the link is the whole of the client's connection.
	inbound *session.Inbound
}

func (d *dispatcher) relay(ctx context.Context, caller gate.Caller, target xnet.Destination, from client) error {
	if !target.IsValid() || target.Address == nil {
		return errNoTarget
	}
	flow, err := d.gate.Open(ctx, caller)
	if err != nil {
		return err
	}
	defer flow.Close()
	if target.Network == xnet.Network_UDP {
		return relayUDP(flow, d.guard, target, from.link)
	}
	return relayTCP(flow, d.guard, target, from)
}

// callerOf gives a caller whom the gate refuses if nobody has signed in.
func callerOf(ctx context.Context) gate.Caller {
	inbound := session.InboundFromContext(ctx)
	if inbound == nil || inbound.User == nil {
		return gate.Caller{}
	}
	endpointID, _ := strconv.ParseInt(inbound.Tag, 10, 64) // Start made the tag from the id.
	return gate.Caller{Login: inbound.User.Email, EndpointID: endpointID, Address: addressOf(inbound.Source.Address)}
}

// addressOf gives the zero address for a name.
func addressOf(address xnet.Address) netip.Addr {
	if address == nil || !address.Family().IsIP() {
		return netip.Addr{}
	}
	parsed, _ := netip.AddrFromSlice(address.IP())
	return parsed.Unmap()
}
