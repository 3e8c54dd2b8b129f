package access_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
)

func inDays(days int) *time.Time { return new(dbtest.Start.AddDate(0, 0, days)) }

func TestGrantingAgainKeepsTheLaterEnd(t *testing.T) {
	scenarios := []struct {
		name                string
		first, second, want *time.Time
		revoked             bool
	}{
		{name: "lasting, then short", first: nil, second: inDays(2), want: nil},
		{name: "short, then lasting", first: inDays(2), second: nil, want: nil},
		{name: "long, then short", first: inDays(9), second: inDays(2), want: inDays(9)},
		{name: "short, then long", first: inDays(2), second: inDays(9), want: inDays(9)},
		{name: "lasting, then past", first: nil, second: inDays(-1), want: nil},
		{name: "short, then past", first: inDays(2), second: inDays(-1), want: inDays(2)},
		{name: "expired, then short", first: inDays(-1), second: inDays(2), want: inDays(2)},
		{name: "expired, then past", first: inDays(-1), second: inDays(-5), want: inDays(-5)},
		{name: "revoked, then short", first: nil, revoked: true, second: inDays(2), want: inDays(2)},
		{name: "revoked, then past", first: nil, revoked: true, second: inDays(-1), want: inDays(-1)},
	}
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS)
		for i, scenario := range scenarios {
			for _, promotion := range []string{"", "Spring"} {
				user := w.AddUser(t, fmt.Sprint("user", i, promotion))
				grant := access.Grant{Subject: access.OfUser(user.ID), Resource: access.OnNode(tokyo.ID, "")}
				grant.Promotion = promotion
				grant.ExpiresAt = scenario.first
				first := modeltest.Must(w.Access.Grant(t.Context(), grant))
				if scenario.revoked {
					modeltest.Must(w.Access.Revoke(t.Context(), first.ID, nil))
				}

				grant.ExpiresAt = scenario.second
				answer := modeltest.Must(w.Access.Grant(t.Context(), grant))
				stored := modeltest.Must(w.Access.Entitlement(t.Context(), first.ID))
				require.Equal(t, first.ID, answer.ID, scenario.name)
				require.Equal(t, fmt.Sprint(scenario.want), fmt.Sprint(answer.ExpiresAt), scenario.name)
				require.Equal(t, fmt.Sprint(scenario.want), fmt.Sprint(stored.ExpiresAt), scenario.name)
				running := scenario.want == nil || scenario.want.After(dbtest.Start)
				require.Equal(t, running, w.Has(t, user, grant.Resource), scenario.name)
			}
		}
	})
}

func TestGrantingAtOnceKeepsTheLatestEnd(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		subject := access.OfUser(w.AddUser(t, "otter").ID)
		granted := modeltest.Race(t, w, func(racer int) error {
			grant := access.Grant{Resource: access.OnFeature(feature.WebChat), ExpiresAt: inDays(racer + 1)}
			return w.Access.GrantToAll(t.Context(), []access.Subject{subject}, grant)
		})
		require.Equal(t, modeltest.Racers, granted)
		require.WithinDuration(t, *inDays(modeltest.Racers), *w.EntitlementsOf(t, subject)[0].ExpiresAt, 0)
	})
}

func TestGrantingAgainAddsToTheMetadata(t *testing.T) {
	w := modeltest.New(t)
	grant := access.Grant{Subject: access.OfUser(w.AddUser(t, "otter").ID), Resource: access.OnFeature(feature.WebChat)}
	give := func(given metadata.Object, end *time.Time) string {
		grant.Metadata = given
		grant.ExpiresAt = end
		return string(modeltest.Must(w.Access.Grant(t.Context(), grant)).Metadata)
	}
	give(`{"order":1,"by":"R&D"}`, nil)
	require.Equal(t, `{"order":1,"by":"R&D"}`, give("", nil))
	require.Equal(t, `{"by":"R&D","order":9007199254740993}`, give(`{"order":9007199254740993}`, nil))
	require.Equal(t, `{"by":"R&D","order":9007199254740993}`, give(`{"order":0}`, inDays(-1)), "it has ended")

	large := strings.Repeat("x", 5000)
	give(metadata.Object(`{"one":"`+large+`"}`), nil)
	grant.Metadata = metadata.Object(`{"two":"` + large + `"}`)
	require.ErrorContains(t, modeltest.Failure(w.Access.Grant(t.Context(), grant)), "Metadata can be at most")
}

func TestGrantingWithAPastEndLiftsNoExclusion(t *testing.T) {
	w := modeltest.New(t)
	user := w.AddUser(t, "otter")
	tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS)
	grant := access.Grant{Subject: access.OfUser(user.ID), Resource: access.OnNode(tokyo.ID, ""), Promotion: "Spring"}
	modeltest.Must(w.Access.Grant(t.Context(), grant))
	w.Tick(t, user)

	grant.ExpiresAt = inDays(-1)
	modeltest.Must(w.Access.Grant(t.Context(), grant))
	require.False(t, w.Has(t, user, grant.Resource))
	grant.ExpiresAt = inDays(2)
	modeltest.Must(w.Access.Grant(t.Context(), grant))
	require.True(t, w.Has(t, user, grant.Resource))
}

func TestApplyKeepsTheLaterEndOfANodeAndItsCell(t *testing.T) {
	w := modeltest.New(t)
	user := w.AddUser(t, "otter")
	tokyo, endpoints := w.AddNode(t, "Tokyo", node.VLESS)
	w.Grant(t, access.OfUser(user.ID), access.OnNode(tokyo.ID, ""))
	cell := access.OnNode(tokyo.ID, node.VLESS)
	short := access.Grant{Subject: access.OfUser(user.ID), Resource: cell, ExpiresAt: inDays(2)}
	modeltest.Must(w.Access.Grant(t.Context(), short))

	w.Tick(t, user, endpoints...)
	w.Clock.Set(*inDays(3))
	require.True(t, w.Has(t, user, cell))
}

func TestUpdateEntitlementShortens(t *testing.T) {
	w := modeltest.New(t)
	user := w.AddUser(t, "otter")
	lasting := w.Grant(t, access.OfUser(user.ID), access.OnFeature(feature.WebChat))
	edit := access.EntitlementInput{ExpiresAt: check.Given(inDays(2))}
	modeltest.Must(w.Access.UpdateEntitlement(t.Context(), lasting.ID, edit))
	w.Clock.Set(*inDays(2))
	require.False(t, w.Has(t, user, lasting.Resource))
}
