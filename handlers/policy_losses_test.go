package handlers_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

func TestRemovingAKeyAsksWithWhoLosesIt(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		modeltest.Must(s.Policy.AddKey(t.Context(), "beta", ""))
		modeltest.Must(s.Policy.AddKey(t.Context(), "unused", ""))
		modeltest.Must(s.Policy.Apply(t.Context(), feature.Change{States: map[string]string{"beta": "enabled"}}))
		s.Grant(t, access.OfUser(s.AddUser(t, "otter").ID), access.OnFeature("beta"))
		s.Grant(t, access.OfUser(s.AddUser(t, "stoat").ID), access.OnFeature(feature.WebChat))
		pro := s.AddPlan(t, "pro", plan.Input{Template: &plan.Template{Features: []feature.Key{"beta"}}})
		s.Subscribe(t, access.OfTeam(s.AddTeam(t, "river", s.AddUser(t, "heron")).ID), pro)
		const ofBeta = "The grants and schedules of beta go for good. " +
			"It affects otter, heron. These plans lose it: pro."
		const ofUnused = "The grants and schedules of unused go for good. It affects nobody."
		question := func(path, form string) string {
			found := s.Root().Get(path).Is(http.StatusOK).Find(form)
			require.Equal(t, 1, found.Length(), form)
			return found.AttrOr("hx-confirm", "")
		}

		require.Contains(t, question("/admin/settings/programs", `form[action$="/beta/remove"]`), ofBeta)
		for version, want := range map[string]string{
			"0": "Restore version 0, and delete the keys that it lacks? " + ofBeta + " " + ofUnused,
			"1": "Restore version 1, and delete the keys that it lacks? " + ofUnused,
			"2": "",
		} {
			require.Equal(t, want, question("/admin/settings/history", `[data-version="`+version+`"] form`))
		}
	})
}
