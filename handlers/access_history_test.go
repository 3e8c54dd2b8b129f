package handlers_test

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/inbound"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/profile/profiletest"
)

var historySeeds = flag.Uint64("histories", 1, "how many random histories of access to run on each engine")

const historyLength = 70

// history drives a server and the model through the same random steps.
type history struct {
	accessModel
	t      *testing.T
	s      *handlertest.Server
	root   *handlertest.Client
	random *rand.Rand
	log    []string

	users            []account.User
	nodeIDs, teamIDs []int64
	plans            []plan.Plan
}

func TestEveryViewOfAccessAgreesWithTheModel(t *testing.T) {
	for seed := range *historySeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
				h := newHistory(t, s, seed)
				steps := []func(){
					h.grantStep, h.grantStep, h.revokeStep, h.joinOrLeaveStep, h.suspendStep, h.subscribeStep, h.subscribeStep, h.renewStep,
					h.cancelStep, h.expireStep, h.addEndpointStep, h.changeEndpointStep, h.applyStep, h.applyStep, h.applyStep,
				}
				for range historyLength {
					oneOf(h.random, steps)()
					for _, user := range h.users {
						h.checkPages(user)
						h.checkResolver(user)
					}
					h.checkReverse()
				}
			})
		})
	}
}

func newHistory(t *testing.T, s *handlertest.Server, seed uint64) *history {
	// Each engine gets histories of its own.
	h := &history{t: t, s: s, root: s.Root(), random: rand.New(rand.NewPCG(seed, uint64(len(s.DB.Engine))))}
	h.accessModel = accessModel{
		now: s.DB.Now(), pausedNodes: map[int64]bool{}, members: map[[2]int64]bool{}, suspended: map[int64]bool{},
		excluded: map[modelExclusion]bool{}, picks: map[userCell]int64{},
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log("the history:\n" + strings.Join(h.log, "\n"))
		}
	})
	for i, name := range []string{"otter", "heron"} {
		added, _ := s.AddNode(t, fmt.Sprint("node ", i))
		h.users, h.nodeIDs = append(h.users, s.AddUser(t, name)), append(h.nodeIDs, added.ID)
		h.teamIDs = append(h.teamIDs, s.AddTeam(t, fmt.Sprint("team-", i), h.root.User, h.users[0]).ID)
		h.members[[2]int64{h.teamIDs[i], h.users[0].ID}] = true
		h.plans = append(h.plans, s.AddPlan(t, fmt.Sprint("plan-", i), plan.Input{TermDays: new(3), TrialDays: new(2), Template: &plan.Template{NodeIDs: h.nodeIDs}}))
	}
	for range 4 {
		h.addEndpointStep()
	}
	return h
}

func (h *history) entriesOf(user int64) (entries []*modelEndpoint) {
	for _, cell := range h.cells(h.nodeIDs) {
		if e := h.endpoint(userCell{user, cell}); e != nil {
			entries = append(entries, e)
		}
	}
	return entries
}

// served gives the ports of the entries that are not paused. No two endpoints of a history share a port.
func (h *history) served(entries []*modelEndpoint) (ports []int) {
	for _, e := range entries {
		if !h.paused(e) {
			ports = append(ports, e.port)
		}
	}
	return ports
}

func portsShown(reply *handlertest.Reply) (ports []int) {
	for _, address := range reply.Find("[data-entry] code").EachIter() {
		port, _ := strconv.Atoi(strings.TrimPrefix(address.Text(), "127.0.0.1:"))
		ports = append(ports, port)
	}
	return ports
}

// checkPages holds the matrix, its preview, the grants API and every format to the model.
func (h *history) checkPages(user account.User) {
	entries := h.entriesOf(user.ID)
	ids, items := []string{}, []string{}
	for _, e := range entries {
		end := strings.Replace(h.until(userCell{user.ID, e.cell}).Format("2006-01-02T15:04:05Z"), "3000-01-01T00:00:00Z", "", 1)
		ids, items = append(ids, fmt.Sprint(e.id)), append(items, fmt.Sprint(e.id, " ", h.paused(e), " ", end))
	}

	page := h.root.Get(fmt.Sprintf("/admin/users/%d/node-quotas", user.ID)).Is(http.StatusOK)
	ticked := page.Find("[name=cell][checked]").Map(func(_ int, box *goquery.Selection) string {
		return cmp.Or(box.Parent().Find("option[selected]").AttrOr("value", ""), box.AttrOr("value", ""))
	})
	require.Equal(h.t, ids, append([]string{}, ticked...), "the matrix of %s", user.Username)
	require.Equal(h.t, h.served(entries), portsShown(page), "the preview of %s", user.Username)

	granted := []string{}
	for _, item := range h.s.Token().Get(fmt.Sprintf("/api/admin/users/%d/grants", user.ID)).JSON("items").Array() {
		granted = append(granted, fmt.Sprint(item.Get("endpoint_id"), " ", item.Get("paused"), " ", item.Get("expires_at")))
	}
	require.Equal(h.t, items, granted, "the grants of %s", user.Username)

	for _, format := range profiletest.Formats {
		var ports []int
		for _, server := range h.s.Entries(user, format) {
			ports = append(ports, server.Port)
		}
		require.Equal(h.t, h.served(entries), ports, "the %s subscription of %s", format, user.Username)
	}
}

func (h *history) checkResolver(user account.User) {
	var nodes []access.Resource
	for _, nodeID := range h.nodeIDs {
		hasNode := false
		for _, protocol := range historyProtocols {
			has := h.endpoint(userCell{user.ID, access.CellKey{NodeID: nodeID, Protocol: protocol}}) != nil
			require.Equal(h.t, has, h.s.Has(h.t, user, access.OnNode(nodeID, protocol)), "%s on node %d %s", user.Username, nodeID, protocol)
			hasNode = hasNode || has
		}
		require.Equal(h.t, hasNode, h.s.Has(h.t, user, access.OnNode(nodeID, "")))
		if hasNode {
			nodes = append(nodes, access.OnNode(nodeID, ""))
		}
	}
	accessible, err := h.s.Access.GetAccessibleResources(h.t.Context(), user.ID, access.ResourceNode)
	require.NoError(h.t, err)
	require.Equal(h.t, nodes, accessible)
}

// checkReverse asks who has each endpoint, as a node's page and its daemon do. Root owns the teams, and is left out.
func (h *history) checkReverse() {
	holders := map[int64][]int64{}
	for _, nodeID := range h.nodeIDs {
		page, err := h.s.Access.Holders(h.t.Context(), access.OnNode(nodeID, ""), "", db.Paging{})
		require.NoError(h.t, err)
		for _, holder := range slices.Backward(page.Items) {
			for _, cell := range holder.Cells {
				if cell.Ticked() && holder.ID != h.root.User.ID {
					holders[cell.Endpoint.ID] = append(holders[cell.Endpoint.ID], holder.ID)
				}
			}
		}
	}
	for _, e := range h.endpoints {
		var want, served []int64
		for _, user := range h.users {
			if h.endpoint(userCell{user.ID, e.cell}) == e {
				want = append(want, user.ID)
			}
		}
		require.Equal(h.t, want, holders[e.id], "the holders of endpoint %d", e.id)
		roster, err := h.s.Inbounds.Roster(h.t.Context(), node.Endpoint{ID: e.id, NodeID: e.cell.NodeID})
		require.NoError(h.t, err)
		for _, user := range roster.Users {
			if user.ID != h.root.User.ID && user.ID != inbound.PlaceholderID {
				served = append(served, user.ID)
			}
		}
		if h.paused(e) {
			want = nil
		}
		require.Equal(h.t, want, served, "the daemon's users of endpoint %d", e.id)
	}
}
