package forward_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/forward"
	"github.com/stile-console/stile/models/modeltest"
)

func TestCreateGivesEachPortOnceUnderARace(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		agent := w.AddAgent(t, "Relay", 2000, 2002)
		var userIDs []int64
		for i := range modeltest.Racers {
			user := w.AddUser(t, fmt.Sprint("user", i))
			w.Grant(t, access.OfUser(user.ID), access.OnAgent(agent.ID))
			userIDs = append(userIDs, user.ID)
		}
		input := forward.Input{AgentID: agent.ID, TargetHost: "127.0.0.2", TargetPort: 443}
		created := modeltest.Race(t, w, func(racer int) error {
			return modeltest.Failure(w.Forward.Create(t.Context(), userIDs[racer], input))
		})
		require.Equal(t, 3, created)
	})
}
