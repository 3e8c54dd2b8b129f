package node_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
)

const grace = node.DeletedDays * 24 * time.Hour

func TestNodeByTokenFindsADeletedNodeForThirtyDays(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS)
		old := modeltest.Must(w.Nodes.Token(tokyo))
		token := modeltest.Must(w.Nodes.Token(modeltest.Must(w.Nodes.RotateToken(ctx, tokyo.ID))))
		finds := func(wantDeleted bool) {
			found, deleted, err := w.Nodes.NodeByToken(ctx, token)
			require.NoError(t, err)
			require.Equal(t, tokyo.ID, found.ID)
			require.Equal(t, wantDeleted, deleted)
		}
		refuses := func(token string) {
			_, _, err := w.Nodes.NodeByToken(ctx, token)
			modeltest.RequireFault(t, fault.CodeUnauthorized, err)
		}
		finds(false)
		before := w.DB.Statements()
		finds(false)
		refuses(old)
		refuses("")
		require.Equal(t, before, w.DB.Statements())

		require.NoError(t, w.Nodes.Delete(ctx, tokyo.ID))
		w.Clock.Advance(grace - time.Second)
		require.NoError(t, w.Nodes.PruneDeleted(ctx))
		finds(true)
		refuses(old)
		w.Clock.Advance(time.Second)
		refuses(token)

		require.NoError(t, w.Nodes.PruneDeleted(ctx))
		for _, table := range []string{"deleted_nodes", "deleted_endpoints"} {
			var rows int64
			require.NoError(t, w.DB.Read(ctx).Table(table).Count(&rows).Error)
			require.Zero(t, rows, table)
		}
	})
}
