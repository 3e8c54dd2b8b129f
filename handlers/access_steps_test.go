package handlers_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

const oneDay = 24 * time.Hour

var historyProtocols = []node.Protocol{node.VLESS, node.Shadowsocks, node.TUIC}

func oneOf[T any](random *rand.Rand, items []T) T { return items[random.IntN(len(items))] }

// call sends a request to the admin API, and requires a conflict exactly when the model expects one.
func (h *history) call(conflict bool, method, path string, body any) (id int64, done bool) {
	h.log = append(h.log, fmt.Sprintf("%s %s %+v", method, path, body))
	reply := h.s.Token().JSON(method, "/api/admin"+path, body)
	require.Equal(h.t, conflict, reply.Status == http.StatusConflict, reply.Body)
	require.True(h.t, conflict || reply.Status < 300, reply.Body)
	return reply.JSON("id").Int(), !conflict
}

func (h *history) subject() access.Subject {
	if h.random.IntN(2) == 0 {
		return access.OfTeam(oneOf(h.random, h.teamIDs))
	}
	return access.OfUser(oneOf(h.random, h.users).ID)
}

func (h *history) grantStep() {
	g := modelGrant{
		subject: h.subject(), source: oneOf(h.random, []access.SourceType{access.FromDirect, access.FromPromotion}), end: noEnd,
		resource: access.OnNode(oneOf(h.random, h.nodeIDs), oneOf(h.random, append([]node.Protocol{""}, historyProtocols...))),
	}
	body := access.Grant{Subject: g.subject, Resource: g.resource, SourceType: g.source, Metadata: metadata.Labelled(oneOf(h.random, []string{"", "apxdg"}))}
	// Half of the steps give an earlier grant again, which chance alone seldom would.
	if len(h.grants) > 0 && h.random.IntN(2) == 0 {
		if earlier := oneOf(h.random, h.grants); earlier.of == nil {
			g = modelGrant{subject: earlier.subject, resource: earlier.resource, source: earlier.source, end: noEnd}
			body.Subject, body.Resource, body.SourceType = g.subject, g.resource, g.source
		}
	}
	if h.random.IntN(2) == 0 {
		g.end = h.now.AddDate(0, 0, oneOf(h.random, []int{-1, 1, 2, 3, 4}))
		body.ExpiresAt = &g.end
	}
	h.call(false, "POST", "/entitlements", body)
	h.grant(g)
}

func (h *history) revokeStep() {
	if len(h.grants) == 0 {
		return
	}
	g := oneOf(h.random, h.grants)
	filter := access.Filter{Subject: g.subject, Resource: g.resource, SourceType: g.source}
	if g.of != nil {
		filter.SourceType, filter.SourceID = "", g.of.id
	}
	page, err := h.s.Access.Entitlements(h.t.Context(), filter, db.Paging{})
	require.NoError(h.t, err)
	rows := slices.DeleteFunc(page.Items, func(row access.Entitlement) bool {
		return row.Resource != g.resource || (g.of != nil && row.SourceType == access.FromPromotion)
	})
	require.Len(h.t, rows, 1, "%+v", g)
	h.call(false, "POST", fmt.Sprintf("/entitlements/%d/revoke", rows[0].ID), nil)
	g.revoked = true
}

func (h *history) joinOrLeaveStep() {
	team, user := oneOf(h.random, h.teamIDs), oneOf(h.random, h.users).ID
	if h.members[[2]int64{team, user}] {
		h.call(false, "DELETE", fmt.Sprintf("/teams/%d/members/%d", team, user), nil)
	} else {
		h.call(false, "POST", fmt.Sprintf("/teams/%d/members", team), map[string]int64{"user_id": user})
	}
	h.members[[2]int64{team, user}] = !h.members[[2]int64{team, user}]
}

func (h *history) suspendStep() {
	team := oneOf(h.random, h.teamIDs)
	h.suspended[team] = !h.suspended[team]
	h.call(false, "PATCH", fmt.Sprintf("/teams/%d", team), map[string]string{"status": map[bool]string{true: "suspended", false: "active"}[h.suspended[team]]})
}

func (h *history) subscribeStep() {
	s := &modelSubscription{subject: h.subject(), plan: oneOf(h.random, h.plans), trial: h.random.IntN(3) == 0}
	s.end = h.now.AddDate(0, 0, map[bool]int{true: s.plan.TrialDays, false: s.plan.TermDays}[s.trial])
	triedBefore := s.trial && slices.ContainsFunc(h.subscriptions, func(old *modelSubscription) bool {
		return old.trial && old.subject == s.subject && old.plan.ID == s.plan.ID
	})
	var done bool
	if s.id, done = h.call(h.live(s.subject) != nil || triedBefore, "POST", "/subscriptions", plan.Assignment{Subject: s.subject, PlanID: s.plan.ID, Trial: s.trial}); !done {
		return
	}
	h.subscriptions = append(h.subscriptions, s)
	for _, nodeID := range s.plan.Template.NodeIDs {
		h.grants = append(h.grants, &modelGrant{subject: s.subject, resource: access.OnNode(nodeID, ""), source: access.FromSubscription, of: s})
	}
}

func (h *history) renewStep() {
	if len(h.subscriptions) == 0 {
		return
	}
	s := oneOf(h.random, h.subscriptions)
	live := h.live(s.subject)
	if _, done := h.call(s.cancelled || (live != nil && live != s), "POST", fmt.Sprintf("/subscriptions/%d/renew", s.id), nil); done {
		s.end = slices.MaxFunc([]time.Time{h.now, s.end}, time.Time.Compare).AddDate(0, 0, s.plan.TermDays)
	}
}

func (h *history) cancelStep() {
	if len(h.subscriptions) == 0 {
		return
	}
	s := oneOf(h.random, h.subscriptions)
	if _, done := h.call(h.live(s.subject) != s, "POST", fmt.Sprintf("/subscriptions/%d/cancel", s.id), nil); done {
		s.cancelled = true
		for _, g := range h.grants {
			g.revoked = g.revoked || g.of == s
		}
	}
}

// expireStep moves by whole days, so it often lands on the very instant of an end. The tidying job runs only sometimes.
func (h *history) expireStep() {
	h.now = h.now.Add(time.Duration(1+h.random.IntN(2)) * oneDay)
	h.s.Clock.Set(h.now)
	h.root, h.log = h.s.As(h.root.User), append(h.log, "it is "+h.now.String())
	if h.random.IntN(3) == 0 {
		require.NoError(h.t, h.s.TidyAccess(h.t.Context()))
	}
}

func (h *history) addEndpointStep() {
	e := &modelEndpoint{cell: access.CellKey{NodeID: oneOf(h.random, h.nodeIDs), Protocol: oneOf(h.random, historyProtocols)}, port: 1000 + len(h.log)}
	e.id, _ = h.call(false, "POST", fmt.Sprintf("/nodes/%d/endpoints", e.cell.NodeID), map[string]any{"protocol": e.cell.Protocol, "port": e.port})
	h.endpoints = append(h.endpoints, e)
}

func (h *history) changeEndpointStep() {
	if len(h.endpoints) == 0 {
		return
	}
	switch e := oneOf(h.random, h.endpoints); h.random.IntN(4) {
	case 0:
		h.call(false, "DELETE", fmt.Sprintf("/endpoints/%d", e.id), nil)
		h.endpoints = slices.DeleteFunc(h.endpoints, func(other *modelEndpoint) bool { return other == e })
	case 1:
		h.pausedNodes[e.cell.NodeID] = !h.pausedNodes[e.cell.NodeID]
		h.call(false, "PATCH", fmt.Sprintf("/nodes/%d", e.cell.NodeID), map[string]bool{"paused": h.pausedNodes[e.cell.NodeID]})
	default:
		e.paused = !e.paused
		h.call(false, "PATCH", fmt.Sprintf("/endpoints/%d", e.id), map[string]bool{"paused": e.paused})
	}
}

// applyStep previews a selection, applies it through the page or the API, and requires that the user then has just that.
func (h *history) applyStep() {
	user, cells := oneOf(h.random, h.users), h.cells(h.nodeIDs)
	path := fmt.Sprintf("/admin/users/%d/node-quotas", user.ID)
	form := []string{"version", h.root.Get(path).Find("#grants [name=version]").AttrOr("value", "")}
	ticked, ticks, share := map[access.CellKey]int64{}, []access.Tick{}, oneOf(h.random, []float64{0, 0.5, 0.5, 1})
	var selection []*modelEndpoint
	for _, cell := range cells {
		if h.random.Float64() < share {
			e, oldest := oneOf(h.random, h.endpointsOf(cell)), h.endpointsOf(cell)[0]
			ticked[cell], ticks, selection = e.id, append(ticks, access.Tick{EndpointID: e.id}), append(selection, e)
			form = append(form, "cell", fmt.Sprint(oldest.id), fmt.Sprint("pick_", oldest.id), fmt.Sprint(e.id))
		}
	}
	require.Equal(h.t, h.served(selection), portsShown(h.root.HX().Post(path+"/preview", form...).Is(http.StatusOK)), "the preview")
	if h.random.IntN(2) == 0 {
		h.call(false, "PUT", fmt.Sprintf("/users/%d/grants", user.ID), map[string]any{"items": ticks})
	} else {
		h.log = append(h.log, fmt.Sprint("POST ", path, form))
		h.root.HX().Post(path, form...).Is(http.StatusOK)
	}
	h.apply(user.ID, cells, ticked)
	require.Equal(h.t, selection, h.entriesOf(user.ID))
}
