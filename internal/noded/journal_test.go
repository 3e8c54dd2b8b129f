package noded

import (
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/nodesync"
)

var someOrders = nodesync.Orders{
	Whole:     true,
	Endpoints: []nodesync.Endpoint{{ID: 1, Protocol: "vmess", Port: 443}},
	Users:     []nodesync.User{{ID: 7, UUID: "credential", Grants: []nodesync.Grant{{EndpointID: 1}}}},
}

func startJournal(t *testing.T, dataDir, token string) *journal {
	config := Config{DataDir: dataDir, Console: nodesync.Client{Token: token}, Log: slog.New(slog.DiscardHandler)}
	j, err := openJournal(config, gate.New(time.Now))
	require.NoError(t, err)
	t.Cleanup(j.close)
	return j
}

func download(t *testing.T, j *journal, bytes int) {
	caller := gate.Caller{Login: j.gate.Members(1)[0].Login, EndpointID: 1, Address: netip.IPv6Loopback()}
	flow, err := j.gate.Open(t.Context(), caller)
	require.NoError(t, err)
	defer flow.Close()
	require.NoError(t, flow.Pass(gate.Down, bytes))
}

func TestAReportKeepsItsNumberOverARestartAndNewOnesHaveANewRun(t *testing.T) {
	dataDir := t.TempDir()
	before := startJournal(t, dataDir, "token")
	before.follow(someOrders, nil)
	download(t, before, 100)
	sent := before.report()
	download(t, before, 20)
	before.saveCounts()
	before.close()

	after := startJournal(t, dataDir, "token")
	require.Equal(t, someOrders.Endpoints, after.endpoints)
	require.Equal(t, sent, after.report())
	after.acknowledge()
	next := after.report()
	require.NotEqual(t, sent.Run, next.Run)
	require.Equal(t, map[int64]nodesync.Bytes{7: {Down: 20}}, next.Traffic)
}

func TestSavedOrdersAreServedOnlyUnderTheirOwnToken(t *testing.T) {
	dataDir := t.TempDir()
	before := startJournal(t, dataDir, "token")
	before.follow(someOrders, nil)
	before.close()
	after := startJournal(t, dataDir, "another")
	require.False(t, after.hasOrders)
	require.Empty(t, after.endpoints)
	require.Empty(t, after.gate.Members(1))
}

func TestADamagedFileIsPutAsideAndAHalfWrittenOneRemoved(t *testing.T) {
	dataDir := t.TempDir()
	for _, name := range []string{"traffic.json", "orders.json123"} {
		require.NoError(t, os.WriteFile(filepath.Join(dataDir, name), []byte(`{"report":{"run":"x"},"unse`), 0o600))
	}
	require.Nil(t, startJournal(t, dataDir, "token").report())
	require.FileExists(t, filepath.Join(dataDir, "traffic.json.damaged"))
	require.NoFileExists(t, filepath.Join(dataDir, "orders.json123"))
}

func TestAFolderThatCannotBeWrittenIsReportedAndTriedAgain(t *testing.T) {
	dataDir := filepath.Join(t.TempDir(), "data")
	j := startJournal(t, dataDir, "token")
	require.NoError(t, os.RemoveAll(dataDir))
	j.follow(someOrders, nil)
	download(t, j, 100)
	require.NotNil(t, j.report(), "the traffic is reported all the same")
	require.Contains(t, j.diskError(), "no such file or directory")

	require.NoError(t, os.Mkdir(dataDir, 0o700))
	j.follow(nodesync.Orders{}, nil)
	require.Empty(t, j.diskError())
	j.close()
	require.Len(t, startJournal(t, dataDir, "token").gate.Members(1), 1)
}

func ordersLeaving(bytes int64) nodesync.Orders {
	orders, user := someOrders, someOrders.Users[0]
	user.Left = &bytes
	orders.Users = []nodesync.User{user}
	return orders
}

func TestOrdersThatAnswerNoReportNeitherDropItNorGiveItsBytesBack(t *testing.T) {
	j := startJournal(t, t.TempDir(), "token")
	j.follow(ordersLeaving(1000), nil)
	download(t, j, 600)
	waiting := j.report()
	j.follow(ordersLeaving(2000), nil)
	require.Same(t, waiting, j.report())
	require.EqualValues(t, 1400, *j.gate.Roster().Users[0].Left)

	j.follow(ordersLeaving(1400), waiting)
	require.Nil(t, j.report())
	require.EqualValues(t, 1400, *j.gate.Roster().Users[0].Left)
}

func TestTheFileOfTrafficNamesNoIdleUser(t *testing.T) {
	dataDir := t.TempDir()
	j := startJournal(t, dataDir, "token")
	j.follow(ordersLeaving(1000), nil)
	j.follow(ordersLeaving(900), nil)
	require.Empty(t, load[savedTraffic](&j.folder.traffic).Left)
	j.close()
	require.EqualValues(t, 900, *startJournal(t, dataDir, "token").gate.Roster().Users[0].Left)
}
