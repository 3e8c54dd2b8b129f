//go:build clients

package nodes

import (
	"fmt"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/plan"
)

// The panel runs in process here, because only a fake clock reaches the next cycle. The nodes and the client are real.
func TestRealNodesPassBytesExactlyWhileTheUserMay(t *testing.T) {
	s := handlertest.New(t)
	api, user := s.Token(), s.AddUser(t, "otter")
	var nodes []*v2rayNode
	var nodeIDs []int64
	var ticks []access.Tick
	for i, endpoint := range []string{
		`"protocol":"vmess","settings":{"network":"ws","path":"/ray"}`,
		`"protocol":"vless","settings":{"security":"none"}`,
		`"protocol":"shadowsocks","settings":{"cipher":"chacha20-ietf-poly1305"}`,
	} {
		added := api.JSON(http.MethodPost, "/api/admin/nodes", fmt.Sprintf(`{"name":"Node %d","host":"127.0.0.1"}`, i))
		id := api.Create(fmt.Sprintf("/api/admin/nodes/%s/endpoints", added.JSON("id")), fmt.Sprintf(`{"port":%d,%s}`, forwardertest.FreePort(t), endpoint))
		nodes = append(nodes, &v2rayNode{t: t, panel: s.Anonymous(), query: fmt.Sprintf("?node_id=%d&token=%s", id, added.JSON("token")), statsPort: forwardertest.FreePort(t)})
		nodeIDs, ticks = append(nodeIDs, added.JSON("id").Int()), append(ticks, access.Tick{EndpointID: id})
	}
	apply := func(ticks ...access.Tick) {
		api.JSON(http.MethodPut, fmt.Sprintf("/api/admin/users/%d/grants", user.ID), map[string]any{"items": append([]access.Tick{}, ticks...)}).Is(http.StatusOK)
	}
	apply(ticks...)
	// The client keeps this first subscription throughout, as one that means to get round a cut would.
	ports := runV2rayClient(t, s.Entries(user, "base64"), forwardertest.Echo(t))
	expect := func(why string, want ...bool) {
		for _, node := range nodes {
			node.poll()
		}
		passed := make([]bool, len(ports))
		var all sync.WaitGroup
		for i, port := range ports {
			// A node may refuse by saying nothing, so a refusal is not waited for as long.
			connection, wait := forwardertest.Dial(t, "tcp", port), map[bool]time.Duration{true: time.Minute, false: time.Second}[want[i]]
			all.Go(func() { passed[i] = forwardertest.EchoesWithin(connection, 50_000, wait) })
		}
		all.Wait()
		require.Equal(t, want, passed, why)
	}
	expect("all three are ticked", true, true, true)

	apply(ticks[1])
	expect("a hard cut to one", false, true, false)
	apply()
	expect("a hard cut to none", false, false, false)

	subscription := s.Subscribe(t, access.OfUser(user.ID), s.AddPlan(t, "pro", plan.Input{
		TermDays: new(45), Template: &plan.Template{NodeIDs: nodeIDs}, Limits: &plan.Limits{TrafficBytes: 150_000},
	}))
	expect("a plan gives all three, and the second has used its quota", true, false, true)
	expect("now each has", false, false, false)
	quotas := api.Get(fmt.Sprintf("/api/admin/users/%d/node-quotas", user.ID))
	for _, used := range quotas.JSON("items.#.used_bytes").Array() {
		require.InDelta(t, 200_000, used.Int(), 1000, "each node counted two echoes")
	}

	s.Clock.Set(quotas.JSON("items.0.cycle_end_at").Time())
	expect("the next cycle", true, true, true)
	s.Clock.Set(subscription.ExpiresAt)
	expect("the plan has expired", false, false, false)
}
