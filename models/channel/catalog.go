package channel

import (
	"cmp"
	"context"
	"encoding/hex"
	"maps"
	"net/url"
	"slices"
	"sync"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/internal/wildcard"
	"github.com/stile-console/stile/models/db"
)

// Upstream is a channel with its secrets opened.
type Upstream struct {
	Channel
	Vendor      dialect.Vendor
	URL         string
	Credentials []Credential
	// Proxy is nil for a channel that is dialled directly.
	Proxy *url.URL

	changes requestChanges
	secrets []string
	// redactor is made at the first failure, since it is several times the size of the keys.
	redactor func() secret.Redactor
}

// Secrets lists what must never be shown: the keys, the extra headers' values, the proxy's password
// and the masked values of the base URL's query. Callers must not change the list.
func (u *Upstream) Secrets() []string { return u.secrets }

// Redact takes the secrets out of what the upstream said.
func (u *Upstream) Redact(text []byte) []byte { return u.redactor().Redact(text) }

// Credential is one key of one channel.
type Credential struct {
	Upstream *Upstream
	Secret   string
	// Number counts the channel's keys from 1.
	Number int
	Ref
}

// Ref names a credential without giving it away. It changes when the key or the base URL does.
type Ref struct {
	ChannelID int64
	KeyPrint  string
}

// Candidate is a channel that may serve a model.
type Candidate struct {
	*Upstream
	// Tier is the place of Group in the model's route. Without a route, both are zero.
	Tier  int
	Group string
	// Via is the API into which calls are translated, or nil where they pass through. Only Ways sets it.
	Via dialect.Conversational
	// isSecond marks a translation for a channel that should take the caller's own API too.
	isSecond bool
}

// Catalog is every channel, group and route, ready for scheduling. It never changes.
type Catalog struct {
	Upstreams map[int64]*Upstream
	Groups    map[int64]Group
	// routes has the longest literal part first, then the oldest.
	routes     []Route
	candidates map[string][]Candidate
	// ways keeps what Ways has worked out.
	ways       sync.Map
	offersEcho func() bool
}

// Catalog gives the current catalog with no query.
func (s *Store) Catalog(ctx context.Context) (*Catalog, error) { return s.catalog.Get(ctx) }

// Upstream gives a channel with its keys opened.
func (s *Store) Upstream(ctx context.Context, id int64) (*Upstream, error) {
	catalog, err := s.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	if catalog.Upstreams[id] == nil {
		return nil, fault.NotFound()
	}
	return catalog.Upstreams[id], nil
}

func (s *Store) loadCatalog(ctx context.Context) (*Catalog, error) {
	channels, channelsErr := db.All[Channel](s.db.Read(ctx).Order("id"))
	groups, groupsErr := db.All[Group](s.db.Read(ctx))
	routes, routesErr := db.All[Route](s.db.Read(ctx).Order("id"))
	if err := cmp.Or(channelsErr, groupsErr, routesErr); err != nil {
		return nil, err
	}
	slices.SortStableFunc(routes, func(a, b Route) int { return wildcard.Literal(b.Pattern) - wildcard.Literal(a.Pattern) })
	c := &Catalog{Upstreams: map[int64]*Upstream{}, Groups: map[int64]Group{}, routes: routes, candidates: map[string][]Candidate{}, offersEcho: s.OffersEcho}
	for _, group := range groups {
		c.Groups[group.ID] = group
	}
	for _, channel := range channels {
		upstream, err := s.open(channel)
		if err != nil {
			return nil, err
		}
		c.add(upstream)
	}
	for _, candidates := range c.candidates {
		slices.SortStableFunc(candidates, byRank)
	}
	return c, nil
}

func (s *Store) open(channel Channel) (*Upstream, error) {
	keys, err := s.openKeys(channel)
	if err != nil {
		return nil, err
	}
	hidden, err := s.openExtras(channel)
	if err != nil {
		return nil, err
	}
	upstream := &Upstream{Channel: channel, Vendor: known.Vendor(channel.Kind), URL: channel.Root()}
	if hidden.ProxyURL != "" {
		upstream.Proxy, err = outbound.ParseProxy("proxy_url", hidden.ProxyURL)
		if err != nil {
			return nil, err
		}
	}
	upstream.changes, err = newRequestChanges(channel, hidden)
	if err != nil {
		return nil, err
	}
	upstream.secrets = listSecrets(keys, hidden, upstream.Proxy)
	upstream.redactor = sync.OnceValue(func() secret.Redactor { return secret.NewRedactor(upstream.Secrets()) })
	for i, key := range keys {
		ref := Ref{ChannelID: channel.ID, KeyPrint: hex.EncodeToString(s.box.Derive("key print " + upstream.URL + " " + key)[:8])}
		upstream.Credentials = append(upstream.Credentials, Credential{Upstream: upstream, Secret: key, Number: i + 1, Ref: ref})
	}
	return upstream, nil
}

func (c *Catalog) add(upstream *Upstream) {
	c.Upstreams[upstream.ID] = upstream
	if upstream.Status != Active {
		return
	}
	for _, model := range upstream.Models {
		candidate := Candidate{Upstream: upstream}
		if route, routed := c.Route(model); routed {
			candidate.Tier = slices.IndexFunc(route.GroupIDs, func(id int64) bool { return slices.Contains(c.Groups[id].ChannelIDs, upstream.ID) })
			if candidate.Tier < 0 {
				continue
			}
			candidate.Group = c.Groups[route.GroupIDs[candidate.Tier]].Name
		}
		c.candidates[model] = append(c.candidates[model], candidate)
	}
}

// byRank puts earlier groups first, then calls that pass through, then promoted channels, then the highest priority.
func byRank(a, b Candidate) int {
	switch {
	case a.Tier != b.Tier:
		return a.Tier - b.Tier
	case a.IsTranslated() && !b.IsTranslated():
		return 1
	case b.IsTranslated() && !a.IsTranslated():
		return -1
	case a.Promotion == b.Promotion:
		return cmp.Compare(b.Priority, a.Priority)
	case a.Promotion:
		return -1
	default:
		return 1
	}
}

// Route finds the route of a model.
func (c *Catalog) Route(model string) (Route, bool) {
	for _, route := range c.routes {
		if wildcard.Match(route.Pattern, model) {
			return route, true
		}
	}
	return Route{}, false
}

// Candidates lists, best first, the channels that serve a model.
func (c *Catalog) Candidates(model string) []Candidate {
	return c.withoutEchoIfOff(c.candidates[model])
}

func (c *Catalog) withoutEchoIfOff(all []Candidate) []Candidate {
	isOff := func(candidate Candidate) bool { return candidate.IsEcho() && !c.offersEcho() }
	if !slices.ContainsFunc(all, isOff) {
		return all
	}
	return slices.DeleteFunc(slices.Clone(all), isOff)
}

// Lists reports a model that some channel lists, even one that is disabled or outside the model's route.
func (c *Catalog) Lists(model string) bool {
	for _, upstream := range c.Upstreams {
		if slices.Contains(upstream.Models, model) {
			return true
		}
	}
	return false
}

// Models names the served models in order.
func (c *Catalog) Models() []string {
	isUnserved := func(model string) bool { return len(c.Candidates(model)) == 0 }
	return slices.DeleteFunc(slices.Sorted(maps.Keys(c.candidates)), isUnserved)
}

// ChannelNames gives the name of each channel by id.
func (c *Catalog) ChannelNames() map[int64]string {
	names := make(map[int64]string, len(c.Upstreams))
	for id, upstream := range c.Upstreams {
		names[id] = upstream.Name
	}
	return names
}

// GroupNames gives the name of each group by id.
func (c *Catalog) GroupNames() map[int64]string {
	names := make(map[int64]string, len(c.Groups))
	for id, group := range c.Groups {
		names[id] = group.Name
	}
	return names
}
