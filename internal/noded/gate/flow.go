package gate

import (
	"context"
	"net/netip"
	"time"
)

// MaxFlows bounds one user's open connections, so that one user cannot take all of a node's sockets.
const MaxFlows = 4096

// Direction is which way bytes go.
type Direction int

// The directions. Up is toward the target.
const (
	Up Direction = iota
	Down
)

// Caller is someone who has signed in to an endpoint.
type Caller struct {
	Login      string
	EndpointID int64
	Address    netip.Addr
}

// Flow is one TCP connection or UDP session to a target.
type Flow struct {
	gate   *Gate
	user   *user
	caller Caller
	ctx    context.Context
	end    context.CancelCauseFunc
}

// Open admits a connection. Whoever carries it must hang up when its context ends, and close it.
func (g *Gate) Open(ctx context.Context, caller Caller) (*Flow, error) {
	one := g.byLogin(caller.Login)
	if one == nil {
		return nil, ErrNoAccess
	}
	caller.Address = deviceOf(caller.Address)
	flow := &Flow{gate: g, user: one, caller: caller}
	one.Lock()
	defer one.Unlock()
	if len(one.flows) >= MaxFlows {
		return nil, ErrTooManyFlows
	}
	if err := flow.admit(g.now()); err != nil {
		return nil, err
	}
	flow.ctx, flow.end = context.WithCancelCause(ctx)
	if one.flows == nil {
		one.flows = map[*Flow]struct{}{}
	}
	one.flows[flow] = struct{}{}
	return flow, nil
}

// Context ends when the flow is cut or closed.
func (f *Flow) Context() context.Context { return f.ctx }

// Pass waits for the speed limit, and counts bytes that are about to go on. After an error they must not.
func (f *Flow) Pass(direction Direction, size int) error {
	if err := pace(f.ctx, f.user.pacer(direction), size); err != nil {
		return err
	}
	f.user.Lock()
	defer f.user.Unlock()
	if err := context.Cause(f.ctx); err != nil {
		return err
	}
	if err := f.admit(f.gate.now()); err != nil {
		f.end(err)
		return err
	}
	if direction == Up {
		f.user.unsent.Up += int64(size)
	} else {
		f.user.unsent.Down += int64(size)
	}
	return nil
}

// Close ends the flow.
func (f *Flow) Close() {
	f.end(nil)
	f.user.Lock()
	defer f.user.Unlock()
	delete(f.user.flows, f)
}

func (f *Flow) admit(now time.Time) error {
	if err := f.user.mayPass(f.caller, f.gate.consoleTime(now)); err != nil {
		return err
	}
	return f.user.devices.admit(f.caller, f.user.listed.Devices, now)
}
