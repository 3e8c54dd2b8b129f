// Package profile turns a user's ticked cells into the entries of a subscription, and writes them as proxy clients read them.
package profile

import (
	"context"
	"errors"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/forward"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// Profile is a subscription: one entry for each ticked cell that is not paused.
type Profile struct {
	Entries []Entry
	Paused  []access.Cell

	templates map[Format]Template
}

// Store builds profiles.
type Store struct {
	Accounts  *account.Store
	Nodes     *node.Store
	Access    *access.Store
	Forward   *forward.Store
	Plans     *plan.Store
	Templates *Templates
	DB        *db.DB
}

// Of gives what a user's subscription holds now.
func (s *Store) Of(ctx context.Context, user account.User) (Profile, error) {
	matrix, err := s.Access.Matrix(ctx, user.ID)
	if err != nil {
		return Profile{}, err
	}
	return s.With(ctx, user, matrix.Ticked())
}

// With gives what a user's subscription would hold with these cells ticked.
func (s *Store) With(ctx context.Context, user account.User, cells []access.Cell) (Profile, error) {
	proxy, proxyErr := s.Accounts.Proxy(user)
	rules, rulesErr := s.Forward.RulesOf(ctx, user.ID)
	if err := errors.Join(proxyErr, rulesErr); err != nil {
		return Profile{}, err
	}
	routes := map[int64]forward.Rule{}
	for _, rule := range rules {
		if rule.Carries() {
			routes[*rule.EndpointID] = rule
		}
	}
	plans, err := s.Plans.OfUser(ctx, user.ID)
	if err != nil {
		return Profile{}, err
	}
	speed := plans.Limits(plan.ServiceNodes, s.DB.Now()).SpeedMbps
	templates, err := s.Templates.current.Get(ctx)
	if err != nil {
		return Profile{}, err
	}
	profile := Profile{templates: templates}
	names := newNamer(templates)
	for _, cell := range cells {
		if cell.Paused() {
			profile.Paused = append(profile.Paused, cell)
			continue
		}
		keys, err := s.Nodes.Keys(cell.Endpoint)
		if err != nil {
			return profile, err
		}
		entry := Entry{Cell: cell, Title: names.take(cell.Title()), uuid: proxy.UUID, keys: keys, speedMbps: speed}
		entry.Host, entry.Port = cell.Endpoint.Address(cell.Node)
		if rule, routed := routes[cell.Endpoint.ID]; routed {
			entry.Host, entry.Port, entry.Via = rule.Agent.Host, rule.ListenPort, rule.Agent.Name
		}
		profile.Entries = append(profile.Entries, entry)
	}
	return profile, nil
}
