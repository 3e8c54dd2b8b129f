// Package sweep holds the tests that are generated from the route table and the source, so that what is added later is covered unasked.
// Each sends one request at a time to the real router, over the demo's data.
package sweep

import (
	"bytes"
	"context"
	"database/sql"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/demo"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/modeltest"
)

type site struct {
	*handlertest.Server
	t       *testing.T
	stage   *demo.Stage
	watcher *sql.Conn
}

func inDevelopment(config *models.Config) { config.Baseline.Environment = feature.EnvDev }

func demoSite(t *testing.T) *site {
	t.Helper()
	t.Parallel()
	clock, database := &demo.Clock{}, dbtest.Open(t, db.SQLite)
	database.Config.Clock = clock.Now
	world := modeltest.Open(t, database.Replica(t), inDevelopment)
	stage, err := demo.Seed(t.Context(), world.Stores, clock, "http://example.com")
	require.NoError(t, err)
	watcher, err := database.Readers.Conn(t.Context())
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, watcher.Close()) })
	return &site{Server: handlertest.Over(t, world), t: t, stage: stage, watcher: watcher}
}

func (s *site) apply(change feature.Change) {
	s.t.Helper()
	_, err := s.Policy.Apply(s.t.Context(), change)
	require.NoError(s.t, err)
}

// writes changes whenever another connection has committed a change.
func (s *site) writes() int64 {
	var count int64
	require.NoError(s.t, s.watcher.QueryRowContext(context.Background(), "PRAGMA data_version").Scan(&count))
	return count
}

// writesNothing repeats a request that seemed to write, because the ledger's heartbeat may have come in between.
func (s *site) writesNothing(request func() *handlertest.Reply) (*handlertest.Reply, bool) {
	var first *handlertest.Reply
	for range 3 {
		before, reply := s.writes(), request()
		if first == nil {
			first = reply
		}
		if s.writes() == before {
			return first, reply.Status == first.Status
		}
	}
	return first, false
}

var oversized = make([]byte, 80<<20)

// probe asks whether a request would reach its handler, without running it: only what has passed every check is told that it is too large.
func probe(client *handlertest.Client, method, path string) *handlertest.Reply {
	return client.Do(method, path, "", bytes.NewReader(oversized))
}

var parameter = regexp.MustCompile(`:\w+|\*`)

func patternOf(route *web.Route) *regexp.Regexp {
	return regexp.MustCompile("^" + parameter.ReplaceAllStringFunc(route.Path, func(name string) string {
		if name == "*" {
			return ".*"
		}
		return "[^/]+"
	}) + "$")
}

func under(path string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if path == prefix || strings.HasPrefix(path, prefix+"/") {
			return true
		}
	}
	return false
}
