package handlers_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
)

func TestAShortGrantLeavesALastingOneThroughThePageAndTheAPI(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		otter := s.AddUser(t, "otter")
		heron := s.AddUser(t, "heron")
		tokyo, _ := s.AddNode(t, "Tokyo", node.VLESS)
		lasting := s.Grant(t, access.OfUser(otter.ID), access.OnNode(tokyo.ID, ""))
		soon := s.DB.Now().Add(2 * oneDay)

		s.Root().Post("/admin/entitlements", "subject_type", "user", "subjects", "otter heron",
			"resource_type", "node", "resource_id", fmt.Sprint(tokyo.ID),
			"expires_at", soon.Format("2006-01-02T15:04")).Done()
		short := access.Grant{Subject: lasting.Subject, Resource: lasting.Resource, ExpiresAt: &soon}
		reply := s.Token().JSON(http.MethodPost, "/api/admin/entitlements", short).Is(http.StatusCreated)
		require.Equal(t, "null", reply.JSON("expires_at").Raw)
		require.True(t, s.Has(t, heron, lasting.Resource))

		s.Clock.Advance(3 * oneDay)
		require.True(t, s.Has(t, otter, lasting.Resource))
		require.False(t, s.Has(t, heron, lasting.Resource))
	})
}
