package usage_test

import (
	"testing"
	"time"

	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/usage"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

const day = 24 * time.Hour

// books is a world with one user.
type books struct {
	*modeltest.World
	t    *testing.T
	user int64
}

func each(t *testing.T, test func(t *testing.T, b books)) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) { test(t, books{w, t, w.AddUser(t, "ann").ID}) })
}

func (b books) events(filter usage.Filter) []ledger.Event { return b.Events(b.t, filter) }
