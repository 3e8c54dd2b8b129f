// Package profile turns a user's ticked cells into the entries of a subscription, and writes them as proxy clients read them.
package profile

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/forward"
	"github.com/stile-console/stile/models/node"
)

// selectorName names the group that holds every entry.
const selectorName = "Proxy"

// reservedNames are those that clients give to their own outbounds. One clash and they reject the whole file.
var reservedNames = []string{selectorName, "DIRECT", "REJECT", "REJECT-DROP", "PASS", "COMPATIBLE", "GLOBAL"}

// Entry is one server in a subscription.
type Entry struct {
	access.Cell
	// Title is unique in its profile.
	Title string
	// Host and Port are the agent's if Via names one.
	Host string
	Port int
	Via  string

	uuid string
	keys node.Keys
}

// Profile is a subscription: one entry for each ticked cell that is not paused.
type Profile struct {
	Entries []Entry
	Paused  []access.Cell
}

// Store builds profiles.
type Store struct {
	Accounts *account.Store
	Nodes    *node.Store
	Access   *access.Store
	Forward  *forward.Store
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
	var profile Profile
	names := newNamer()
	for _, cell := range cells {
		if cell.Paused() {
			profile.Paused = append(profile.Paused, cell)
			continue
		}
		keys, err := s.Nodes.Keys(cell.Endpoint)
		if err != nil {
			return profile, err
		}
		entry := Entry{Cell: cell, Title: names.take(cell.Title()), Host: cell.Node.Host, Port: cell.Endpoint.Port, uuid: proxy.UUID, keys: keys}
		if rule, routed := routes[cell.Endpoint.ID]; routed {
			entry.Host, entry.Port, entry.Via = rule.Agent.Host, rule.ListenPort, rule.Agent.Name
		}
		profile.Entries = append(profile.Entries, entry)
	}
	return profile, nil
}

// namer holds the names that are taken, without case.
type namer map[string]bool

func newNamer() namer {
	names := namer{}
	for _, name := range reservedNames {
		names.take(name)
	}
	return names
}

func (n namer) take(wanted string) string {
	name := wanted
	for count := 2; n[strings.ToLower(name)]; count++ {
		name = fmt.Sprintf("%s %d", wanted, count)
	}
	n[strings.ToLower(name)] = true
	return name
}

// password is the uuid, except under Shadowsocks 2022, which takes the server's key and one made from the uuid's text.
func (e Entry) password() string {
	if length := e.Endpoint.Settings.KeyLength(); length > 0 {
		return e.keys.ServerKey + ":" + base64.StdEncoding.EncodeToString([]byte(e.uuid[:length]))
	}
	return e.uuid
}

// serverName is empty without TLS. It is always given otherwise, since through an agent the host is not the certificate's.
func (e Entry) serverName() string {
	if !e.secured() {
		return ""
	}
	return e.Endpoint.ServerName(e.Node)
}

func (e Entry) secured() bool { return e.Endpoint.Settings.Security != node.Plain }

// fingerprint is the browser whose handshake a client imitates. Reality needs one.
func (e Entry) fingerprint() string {
	if e.Endpoint.Settings.Security == node.Reality {
		return "chrome"
	}
	return ""
}
