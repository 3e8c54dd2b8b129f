package handlers_test

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/support"
)

func TestSearchBoxesIgnoreCaseBeyondASCII(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		user := s.AddUser(t, "Выдра")
		athens, _ := s.AddNode(t, "ΟΔΟΣ", node.VLESS)
		premium := s.AddPlan(t, "premium", modeltest.WithNodes(athens))
		modeltest.Must(s.Plans.Update(t.Context(), premium.ID, plan.Input{Name: new("Премиум")}))
		s.Subscribe(t, access.OfUser(user.ID), premium)
		river := s.AddTeam(t, "river", user)
		modeltest.Must(s.Support.Open(t.Context(), user, "Help", support.Post{Body: "Please"}))

		for _, scenario := range []struct{ path, text, want string }{
			{"/admin/plans", "премиум", "Премиум"},
			{"/admin/subscriptions", "пРЕМИУМ", "Выдра"},
			{"/admin/entitlements", "οδος", "Выдра"},
			{fmt.Sprintf("/admin/users/%d/access", user.ID), "οδος", "ΟΔΟΣ"},
			{fmt.Sprintf("/admin/teams/%d", river.ID), "вЫДРА", "Выдра"},
			{"/admin/tickets", "выдра", "Help"},
			{"/admin/audit", "премиум", "Премиум"},
		} {
			found := s.Root().Get(scenario.path + "?q=" + url.QueryEscape(scenario.text)).Is(http.StatusOK)
			require.Contains(t, found.Text("main tbody"), scenario.want, scenario.path)
			missed := s.Root().Get(scenario.path + "?q=" + url.QueryEscape(scenario.text+"я")).Is(http.StatusOK)
			require.NotContains(t, missed.Text("main tbody"), scenario.want, scenario.path)
		}
	})
}
