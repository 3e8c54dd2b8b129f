package e2e

import (
	"fmt"
	"net"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
)

func TestARealAgentCarriesBytesThroughAnOutageAndCountsThemOnce(t *testing.T) {
	s := harness.Start(t)
	user, port := s.AddUser("user"), forwardertest.FreePort(t)
	agent := s.Admin(http.MethodPost, "/agents", map[string]any{"name": "Relay", "host": "127.0.0.1", "port_min": port, "port_max": port})
	grant := map[string]any{"subject_type": "user", "subject_id": user.ID, "resource_type": "forward_agent", "resource_id": agent.JSON("id").Int()}
	entitlement := s.Create("/entitlements", grant)
	arguments := []string{"agent", "--url", s.URL, "--listen", "127.0.0.1", "--interval", "100ms", "--token"}
	require.Contains(t, s.Fails(append(arguments, "wrong")...), "the panel refused the token")
	process := s.Spawn(append(arguments, agent.JSON("token").String())...)

	host, targetPort, err := net.SplitHostPort(forwardertest.Echo(t))
	require.NoError(t, err)
	b := s.SignIn(user.Name)
	b.Visit("/forwarding")
	b.Click("Add a rule")
	b.Fill("Name", "Echo", "Target host", host, "Target port", targetPort)
	b.Submit("Add")
	b.Sees(fmt.Sprint("127.0.0.1:", port))
	process.Await("port open")
	stream, packets := forwardertest.Dial(t, "tcp", port), forwardertest.Dial(t, "udp", port)
	require.True(t, forwardertest.Echoes(stream, 1<<20) && forwardertest.Echoes(packets, 1200))

	s.Process().Kill()
	process.Await("the panel is away")
	require.True(t, forwardertest.Echoes(stream, 5000) && forwardertest.Passes(port, 70))
	s.Serve()
	counted := func() string {
		return s.Admin(http.MethodGet, fmt.Sprintf("/agents/%s/rules", agent.JSON("id")), nil).JSON("items.0.[up_bytes,down_bytes]").Raw
	}
	harness.Eventually(t, "the bytes are counted", func() bool { return counted() == "[1054846,1054846]" })

	s.Admin(http.MethodPost, fmt.Sprintf("/entitlements/%d/revoke", entitlement), nil)
	process.Await("port closed")
	require.False(t, forwardertest.Echoes(stream, 5) || forwardertest.Listens(port))
	b.Visit("/forwarding")
	b.Sees("Access to this agent has ended.")

	s.Create("/entitlements", grant)
	harness.Eventually(t, "the port opens again", func() bool { return forwardertest.Passes(port, 4) })
	process.Stop()
	require.Equal(t, "[1054850,1054850]", counted(), "a stopping agent reports its last bytes")
}
