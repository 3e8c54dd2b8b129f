package xray

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"strconv"

	"github.com/xtls/xray-core/app/proxyman"
	"github.com/xtls/xray-core/app/proxyman/inbound"
	"github.com/xtls/xray-core/common"
	xnet "github.com/xtls/xray-core/common/net"
	"github.com/xtls/xray-core/core"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/nodesync"
)

// KeyPair is a certificate chain and its private key, in PEM.
type KeyPair struct{ Certificate, Key string }

// Inbound is an endpoint that is listening.
type Inbound struct {
	handler *inbound.AlwaysOnInboundHandler
	members memberList
}

// handlerConfig builds a handler from any proxy's settings. xray-core's own takes only those that it can serialise.
type handlerConfig struct {
	tag      string
	receiver *proxyman.ReceiverConfig
	proxy    any
}

func init() {
	common.Must(common.RegisterConfig((*handlerConfig)(nil), func(ctx context.Context, given any) (any, error) {
		config := given.(*handlerConfig)
		return inbound.NewAlwaysOnInboundHandler(ctx, config.tag, config.receiver, config.proxy)
	}))
}

// Start opens an endpoint for its members. The key pair is for TLS.
func (c *Core) Start(endpoint nodesync.Endpoint, keys KeyPair, members []gate.Member) (*Inbound, error) {
	protocol, err := protocolOf(endpoint)
	if err != nil {
		return nil, err
	}
	if err := probePort(netip.AddrPortFrom(c.listen, uint16(endpoint.Port)), protocol); err != nil {
		return nil, err
	}
	stream, err := streamOf(endpoint, keys).Build()
	if err != nil {
		return nil, err
	}
	receiver := &proxyman.ReceiverConfig{
		Listen:         xnet.NewIPOrDomain(xnet.IPAddress(c.listen.AsSlice())),
		PortList:       &xnet.PortList{Range: []*xnet.PortRange{xnet.SinglePortRange(xnet.Port(endpoint.Port))}},
		StreamSettings: stream,
	}
	config := &handlerConfig{tag: strconv.FormatInt(endpoint.ID, 10), receiver: receiver, proxy: protocol.config}
	created, err := core.CreateObject(c.instance, config)
	if err != nil {
		return nil, err
	}
	handler := created.(*inbound.AlwaysOnInboundHandler)
	started := &Inbound{handler: handler, members: memberListOf(handler.GetInbound(), protocol)}
	if err := started.SetMembers(members); err != nil {
		return nil, err
	}
	if err := handler.Start(); err != nil {
		return nil, errors.Join(err, handler.Close())
	}
	return started, nil
}

// SetMembers adds and removes users, and leaves the others as they are.
func (i *Inbound) SetMembers(members []gate.Member) error { return i.members.set(members) }

// Close stops listening. Open TCP connections go on for as long as the gate lets them.
func (i *Inbound) Close() error { return i.handler.Close() }

// probePort finds a busy port. xray-core would share it with another copy of itself, and hides the error under gRPC.
func probePort(address netip.AddrPort, protocol protocol) error {
	if protocol.overTCP {
		listener, err := net.Listen("tcp", address.String())
		if err != nil {
			return err
		}
		_ = listener.Close()
	}
	if protocol.overUDP {
		socket, err := net.ListenPacket("udp", address.String())
		if err != nil {
			return err
		}
		_ = socket.Close()
	}
	return nil
}
