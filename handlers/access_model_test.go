package handlers_test

import (
	"slices"
	"time"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// accessModel is the rules of access, written again from their description and as plainly as possible.
type accessModel struct {
	now           time.Time
	endpoints     []*modelEndpoint
	pausedNodes   map[int64]bool
	grants        []*modelGrant
	subscriptions []*modelSubscription
	// members has an entry for each team and user in it.
	members   map[[2]int64]bool
	suspended map[int64]bool
	excluded  map[modelExclusion]bool
	picks     map[userCell]int64
}

type modelEndpoint struct {
	id     int64
	cell   access.CellKey
	port   int
	paused bool
}

type modelGrant struct {
	subject  access.Subject
	resource access.Resource
	// source is direct, promotion or subscription. The last takes its end from of.
	source  access.SourceType
	of      *modelSubscription
	end     time.Time
	revoked bool
}

type modelSubscription struct {
	id        int64
	subject   access.Subject
	plan      plan.Plan
	end       time.Time
	trial     bool
	cancelled bool
}

type userCell struct {
	user int64
	cell access.CellKey
}

type modelExclusion struct {
	userCell
	grant *modelGrant
}

// noEnd is the end of what has none.
var noEnd = time.Date(3000, 1, 1, 0, 0, 0, 0, time.UTC)

func (g *modelGrant) until() time.Time {
	if g.of != nil {
		return g.of.end
	}
	return g.end
}

func (g *modelGrant) ownDirect(user int64) bool {
	return g.subject == access.OfUser(user) && g.source == access.FromDirect
}

func (m *accessModel) valid(g *modelGrant) bool { return !g.revoked && g.until().After(m.now) }

// candidates are the valid grants that name a cell, of the user and of all their teams.
func (m *accessModel) candidates(at userCell) (grants []*modelGrant) {
	for _, g := range m.grants {
		held := g.subject == access.OfUser(at.user) || (g.subject.IsTeam() && m.members[[2]int64{g.subject.SubjectID, at.user}])
		if held && m.valid(g) && (g.resource == access.OnNode(at.cell.NodeID, "") || g.resource == access.OnNode(at.cell.NodeID, at.cell.Protocol)) {
			grants = append(grants, g)
		}
	}
	return grants
}

// until gives when a user's hold on a cell ends, and the zero time if they do not have it.
func (m *accessModel) until(at userCell) (end time.Time) {
	for _, g := range m.candidates(at) {
		stopped := g.subject.IsTeam() && m.suspended[g.subject.SubjectID]
		if !stopped && !m.excluded[modelExclusion{at, g}] && g.until().After(end) {
			end = g.until()
		}
	}
	return end
}

func (m *accessModel) endpointsOf(cell access.CellKey) []*modelEndpoint {
	return slices.DeleteFunc(slices.Clone(m.endpoints), func(e *modelEndpoint) bool { return e.cell != cell })
}

func (m *accessModel) cells(nodeIDs []int64) (cells []access.CellKey) {
	for _, nodeID := range nodeIDs {
		for _, protocol := range node.Protocols {
			if cell := (access.CellKey{NodeID: nodeID, Protocol: protocol}); len(m.endpointsOf(cell)) > 0 {
				cells = append(cells, cell)
			}
		}
	}
	return cells
}

// endpoint gives what a cell gives a user, or nil.
func (m *accessModel) endpoint(at userCell) *modelEndpoint {
	all := m.endpointsOf(at.cell)
	if len(all) == 0 || m.until(at).IsZero() {
		return nil
	}
	return all[max(0, slices.IndexFunc(all, func(e *modelEndpoint) bool { return e.id == m.picks[at] }))]
}

func (m *accessModel) paused(e *modelEndpoint) bool { return e.paused || m.pausedNodes[e.cell.NodeID] }

func (m *accessModel) live(subject access.Subject) *modelSubscription {
	for _, s := range m.subscriptions {
		if s.subject == subject && !s.cancelled && s.end.After(m.now) {
			return s
		}
	}
	return nil
}

func (m *accessModel) grant(wanted modelGrant) {
	for _, g := range m.grants {
		if g.subject != wanted.subject || g.resource != wanted.resource || g.source != wanted.source {
			continue
		}
		extendsTeams := g.subject.IsTeam() && m.valid(g)
		for exclusion := range m.excluded {
			if exclusion.grant == g && m.valid(&wanted) && !extendsTeams {
				delete(m.excluded, exclusion)
			}
		}
		if m.valid(g) && g.end.After(wanted.end) {
			return
		}
		*g = wanted
		return
	}
	m.grants = append(m.grants, &wanted)
}

func (m *accessModel) apply(user int64, cells []access.CellKey, ticked map[access.CellKey]int64) {
	var rewritten []*modelGrant
	for at := range m.picks {
		if at.user == user {
			delete(m.picks, at)
		}
	}
	for _, cell := range cells {
		at := userCell{user, cell}
		if ticked[cell] == 0 {
			for _, g := range m.candidates(at) {
				m.excluded[modelExclusion{at, g}] = !g.ownDirect(user)
			}
			continue
		}
		m.picks[at] = ticked[cell]
		for _, g := range m.grants {
			delete(m.excluded, modelExclusion{at, g})
		}
		var end time.Time
		for _, g := range m.candidates(at) {
			if g.ownDirect(user) && g.end.After(end) {
				end = g.end
			}
		}
		if m.until(at).IsZero() {
			end = noEnd
		}
		if !end.IsZero() {
			rewritten = append(rewritten, &modelGrant{subject: access.OfUser(user), resource: access.OnNode(cell.NodeID, cell.Protocol), source: access.FromDirect, end: end})
		}
	}
	m.grants = append(slices.DeleteFunc(m.grants, func(g *modelGrant) bool { return g.ownDirect(user) }), rewritten...)
}
