package daemon_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
)

// answers gives the status of each of the daemon's routes.
func (d daemon) answers() (statuses []int) {
	for _, reply := range []*handlertest.Reply{
		d.Get(d.path("config")), d.v2node(), d.Get(d.path("user")), d.Get(d.path("alivelist")),
		d.post("push", `{}`), d.post("alive", `{"1":["192.0.2.1"]}`),
	} {
		statuses = append(statuses, reply.Status)
	}
	return statuses
}

var (
	allAnswer = []int{200, 200, 200, 200, 200, 200}
	allRefuse = []int{401, 401, 401, 401, 401, 401}
)

func usedBy(s *handlertest.Server, userID int64) int64 {
	return s.Token().Get(fmt.Sprintf("/api/admin/users/%d/node-quotas", userID)).JSON("items.0.used_bytes").Int()
}

func remove(s *handlertest.Server, kind string, id int64) {
	s.Token().JSON(http.MethodDelete, fmt.Sprint("/api/admin/", kind, "/", id), nil).Is(http.StatusNoContent)
}

func TestWhatIsDeletedServesNobodyForThirtyDays(t *testing.T) {
	for _, kind := range []string{"endpoints", "nodes"} {
		handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
			user := s.AddUser(t, "otter")
			tokyo, endpoints := s.AddNode(t, "Tokyo", node.Protocols...)
			s.Tick(t, user, endpoints...)
			var daemons []daemon
			var configs [][2]string
			for _, endpoint := range endpoints {
				d := daemonOf(t, s, endpoint)
				require.Equal(t, []int64{user.ID}, d.users())
				daemons = append(daemons, d)
				configs = append(configs, [2]string{d.Get(d.path("config")).Body, d.v2node().Body})
				if kind == "endpoints" {
					remove(s, kind, endpoint.ID)
				}
			}
			if kind == "nodes" {
				remove(s, kind, tokyo.ID)
			}

			s.Clock.Advance(node.DeletedDays*24*time.Hour - time.Second)
			restarted := handlertest.Over(t, modeltest.Open(t, s.Database.Replica(t)))
			for i, d := range daemons {
				d.Client = restarted.Anonymous()
				require.Equal(t, nobody, d.users())
				require.Equal(t, allAnswer, d.answers())
				require.Equal(t, configs[i][1], d.v2node().Body, "a new config with a removal crashes v2node")
				changed := configs[i][0] != d.Get(d.path("config")).Body
				require.Equal(t, endpoints[i].Protocol.OverQUIC(), changed, "only a restart ends V2bX's QUIC sessions")
			}
			s.Clock.Advance(time.Second)
			require.Equal(t, allRefuse, daemons[0].answers())
		})
	}
}

func TestADeletedEndpointGivesUpItsPortToALaterOne(t *testing.T) {
	s := handlertest.New(t)
	tokyo, _ := s.AddNode(t, "Tokyo")
	add := func(protocol node.Protocol, port int) daemon {
		in := node.EndpointInput{Protocol: &protocol, Port: &port}
		return daemonOf(t, s, modeltest.Must(s.Nodes.CreateEndpoint(t.Context(), tokyo.ID, in)))
	}
	portsOf := func(daemons ...daemon) (ports []int64) {
		for _, d := range daemons {
			port := d.Get(d.path("config")).JSON("server_port").Int()
			require.Equal(t, port, d.v2node().JSON("server_port").Int())
			ports = append(ports, port)
		}
		return ports
	}
	first := add(node.VLESS, 443)
	remove(s, "endpoints", first.endpoint)
	require.Equal(t, []int64{443, 443}, portsOf(first, add(node.Hysteria2, 443)), "one is on TCP, and one on UDP")

	add(node.Shadowsocks, 61000)
	second := add(node.Trojan, 443)
	require.Equal(t, []int64{61001, 443}, portsOf(first, second))
	remove(s, "endpoints", second.endpoint)
	require.Equal(t, []int64{61001, 443}, portsOf(first, second))
	third := add(node.VMess, 443)
	require.Equal(t, []int64{61001, 61002, 443}, portsOf(first, second, third), "the one that had moved stays")
	remove(s, "nodes", tokyo.ID)
	require.Equal(t, []int64{61001, 61002, 443}, portsOf(first, second, third))
}

func TestADeletedEndpointAnswersItsOwnTokensAndCountsOnlyTheCurrent(t *testing.T) {
	s := handlertest.New(t)
	user := s.AddUser(t, "otter")
	tokyo, endpoints := s.AddNode(t, "Tokyo", node.Hysteria2, node.VLESS)
	_, elsewhere := s.AddNode(t, "Osaka", node.VLESS)
	rotate := func() daemon {
		modeltest.Must(s.Nodes.RotateToken(t.Context(), tokyo.ID))
		return daemonOf(t, s, endpoints[0])
	}
	earlier := daemonOf(t, s, endpoints[0])
	atDeletion := rotate()
	remove(s, "endpoints", endpoints[0].ID)
	atDeletion.post("push", `{"%d":[1,2]}`, user.ID).Is(http.StatusOK)
	current := rotate()
	current.post("push", `{"%d":[10,20]}`, user.ID).Is(http.StatusOK)
	atDeletion.post("push", `{"%d":[100,200]}`, user.ID).Is(http.StatusOK)
	require.EqualValues(t, 33, usedBy(s, user.ID))
	require.Equal(t, allRefuse, daemon{earlier.Client, endpoints[1].ID, atDeletion.token}.answers())

	stranger := daemon{earlier.Client, endpoints[0].ID, daemonOf(t, s, elsewhere[0]).token}
	check := func() {
		require.Equal(t, allAnswer, atDeletion.answers())
		require.Equal(t, allAnswer, current.answers())
		require.Equal(t, allRefuse, earlier.answers())
		require.Equal(t, allRefuse, stranger.answers())
	}
	check()
	remove(s, "nodes", tokyo.ID)
	check()
	current.post("push", `{"%d":[1,2]}`, user.ID).Is(http.StatusOK)
}

func TestAReusedIDKeepsTheDeletedAndTheNewApart(t *testing.T) {
	s := handlertest.New(t)
	user := s.AddUser(t, "otter")
	tokyo, old := s.AddNode(t, "Tokyo", node.Trojan)
	left := daemonOf(t, s, old[0])
	remove(s, "nodes", tokyo.ID)
	// MySQL 5.7 forgets its counters in this way at each start.
	s.Database.Exec(t, "DELETE FROM sqlite_sequence WHERE name IN ('nodes', 'endpoints')")
	osaka, fresh := s.AddNode(t, "Osaka", node.VLESS)
	require.Equal(t, []int64{tokyo.ID, old[0].ID}, []int64{osaka.ID, fresh[0].ID})
	s.Tick(t, user, fresh...)

	require.Equal(t, []int64{user.ID}, daemonOf(t, s, fresh[0]).users())
	require.Equal(t, nobody, left.users())
	require.Equal(t, "trojan", left.v2node().JSON("protocol").String())
	left.post("push", `{"%d":[1,2]}`, user.ID).Is(http.StatusOK)
	require.Zero(t, usedBy(s, user.ID))
}
