// Package xray runs endpoints on xray-core, and carries their users' bytes through a gate.
// It links GPL code, so only stile-node may import it.
package xray

import (
	"errors"
	"net/netip"
	"time"

	"github.com/xtls/xray-core/app/policy"
	"github.com/xtls/xray-core/app/proxyman"
	_ "github.com/xtls/xray-core/app/proxyman/outbound" // VLESS asks for an outbound manager, though it stays empty.
	"github.com/xtls/xray-core/common/log"
	"github.com/xtls/xray-core/common/serial"
	"github.com/xtls/xray-core/core"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/outbound"
)

const (
	// idleLimit replaces the five minutes after which xray-core ends a quiet connection. Keep-alives find the dead ones.
	idleLimit = 24 * time.Hour
	// answerLimit replaces the second that xray-core waits once a client has finished, in which a paced upload cannot end.
	answerLimit = time.Minute
)

// Core is an xray-core with no routing and no outbound of its own.
type Core struct {
	instance *core.Instance
	listen   netip.Addr
}

// New starts a core whose endpoints listen on an address, and whose users reach what the guard allows.
func New(users *gate.Gate, guard outbound.Guard, listen netip.Addr) (*Core, error) {
	log.RegisterHandler(silence{})
	timeouts := &policy.Policy_Timeout{
		ConnectionIdle: &policy.Second{Value: uint32(idleLimit.Seconds())},
		DownlinkOnly:   &policy.Second{Value: uint32(answerLimit.Seconds())},
	}
	instance, err := core.New(&core.Config{App: []*serial.TypedMessage{
		serial.ToTypedMessage(&proxyman.InboundConfig{}),
		serial.ToTypedMessage(&proxyman.OutboundConfig{}),
		serial.ToTypedMessage(&policy.Config{Level: map[uint32]*policy.Policy{0: {Timeout: timeouts}}}),
	}})
	if err != nil {
		return nil, err
	}
	if err := instance.AddFeature(&dispatcher{gate: users, guard: guard}); err != nil {
		return nil, err
	}
	if err := instance.Start(); err != nil {
		return nil, errors.Join(err, instance.Close())
	}
	return &Core{instance: instance, listen: listen}, nil
}

// Close stops the core. Its inbounds must be closed first.
func (c *Core) Close() error { return c.instance.Close() }

// silence drops all of xray-core's log, whose lines name credentials and sites at every level.
type silence struct{}

func (silence) Handle(log.Message) {}
