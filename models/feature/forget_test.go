package feature_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

const (
	beta  feature.Key = "beta"
	other feature.Key = "beta.other"
)

// giveEveryWay gives a user two keys from every source, and schedules a change of each.
func giveEveryWay(t *testing.T, w *modeltest.World, user account.User) plan.Plan {
	team := w.AddTeam(t, "river", user)
	template := &plan.Template{Features: []feature.Key{beta, other}}
	pro := w.AddPlan(t, "pro", plan.Input{TrialDays: new(3), Template: template})
	w.Subscribe(t, access.OfUser(user.ID), pro)
	trial := plan.Assignment{Subject: access.OfTeam(team.ID), PlanID: pro.ID, Trial: true}
	modeltest.Must(w.Plans.Subscribe(t.Context(), trial))
	for _, key := range template.Features {
		w.Grant(t, access.OfUser(user.ID), access.OnFeature(key))
		promoted := access.Grant{Subject: access.OfTeam(team.ID), Resource: access.OnFeature(key), Promotion: "Spring"}
		modeltest.Must(w.Access.Grant(t.Context(), promoted))
		require.NoError(t, w.Policy.ScheduleState(t.Context(), string(key), "enabled", w.DB.Now().Add(time.Hour), ""))
	}
	require.Equal(t, template.Features, modeltest.Must(w.Access.EntitledFeatures(t.Context(), user.ID)))
	return pro
}

func TestARemovedKeyComesBackWithNothing(t *testing.T) {
	const withoutBeta, withBeta = 1, 2
	type step func(t *testing.T, w *modeltest.World)
	remove := func(t *testing.T, w *modeltest.World) { modeltest.Must(w.Policy.RemoveKey(t.Context(), beta)) }
	add := func(t *testing.T, w *modeltest.World) { modeltest.Must(w.Policy.AddKey(t.Context(), "beta", "")) }
	restore := func(version int64) step {
		return func(t *testing.T, w *modeltest.World) {
			modeltest.Must(w.Policy.Restore(t.Context(), version, feature.Edit{}))
		}
	}
	orphan := func(t *testing.T, w *modeltest.World) {
		w.Database.Exec(t, "DELETE FROM app_settings WHERE name = 'feature_custom_beta'")
	}
	for name, steps := range map[string][]step{
		"removed":                  {remove},
		"removed and added":        {remove, add},
		"removed and restored":     {remove, restore(withBeta)},
		"rolled back":              {restore(withoutBeta)},
		"rolled back and added":    {restore(withoutBeta), add},
		"rolled back and restored": {restore(withoutBeta), restore(withBeta)},
		"orphaned and added":       {orphan, add},
		"orphaned and restored":    {orphan, restore(withBeta)},
	} {
		t.Run(name, func(t *testing.T) {
			modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
				modeltest.Must(w.Policy.AddKey(t.Context(), string(other), ""))
				add(t, w)
				user := w.AddUser(t, "otter")
				pro := giveEveryWay(t, w, user)
				for _, step := range steps {
					step(t, w)
				}

				onlyOther := []feature.Key{other}
				require.Equal(t, onlyOther, modeltest.Must(w.Access.EntitledFeatures(t.Context(), user.ID)))
				require.Len(t, modeltest.Must(w.Access.GetUserEntitlements(t.Context(), user.ID)), 4)
				require.Equal(t, onlyOther, modeltest.Must(w.Plans.Get(t.Context(), pro.ID)).Template.Features)
				require.Len(t, w.Policy.Policy().Schedules, 1)
				require.Equal(t, other, w.Policy.Policy().Schedules[0].Capability)
			})
		})
	}
}
