package importer_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/importer"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/price"
)

func summary(t *testing.T, w *modeltest.World, job importer.Job) string {
	t.Helper()
	report, err := importer.Run(t.Context(), w.Stores, job)
	require.NoError(t, err)
	var parts []string
	for _, count := range report.Counts {
		parts = append(parts, fmt.Sprintf("%s +%d ~%d =%d -%d", count.What, count.Added, count.Changed, count.Kept, count.Skipped))
	}
	return strings.Join(parts, ", ")
}

func all[T any](t *testing.T, w *modeltest.World) []T {
	rows, err := db.All[T](w.DB.Read(t.Context()).Order("id"))
	require.NoError(t, err)
	return rows
}

func file(kind importer.Kind, text string) importer.Job {
	return importer.Job{Kind: kind, Data: []byte(text)}
}

func refused(t *testing.T, w *modeltest.World, job importer.Job, want string) {
	t.Helper()
	_, err := importer.Run(t.Context(), w.Stores, job)
	assert.ErrorContains(t, err, want)
}

func TestUsersComeWholeOrNotAtAll(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		_, err := w.Plans.Create(t.Context(), plan.Input{Name: new("Pro"), Slug: new("pro"), Type: new(plan.Type("bundle"))})
		require.NoError(t, err)
		const good = "username,role,plan,expires_at,balance\notter,User,PRO,2027-03-31,12.50\nOTTER,user,pro,2027-03-31,12.50\n"
		for bad, want := range map[string]string{
			"heron,admin": "Row 4, role", "heron,,gold": "Row 4, plan", "heron,,pro,soon": "Row 4, expires_at", "heron,,,,much": "Row 4, balance",
			",user": "Row 4, username", "otter,root": "Row 4: Row 2 is about the same thing",
		} {
			refused(t, w, file(importer.Users, good+bad), want)
		}
		require.Empty(t, all[account.User](t, w))
		assert.Equal(t, "Users +1 ~0 =0 -1", summary(t, w, file(importer.Users, good)))
		assert.Equal(t, "Users +0 ~0 =0 -2", summary(t, w, file(importer.Users, good)))
		user := all[account.User](t, w)[0]
		standing, err := w.Ledger.Standing(t.Context(), user.ID)
		require.NoError(t, err)
		assert.Equal(t, "$12.50", standing.Balance.String())
		live, err := w.Plans.Live(t.Context(), access.OfUser(user.ID))
		require.NoError(t, err)
		assert.Equal(t, "2027-03-31", live.ExpiresAt.Format(time.DateOnly))
	})
}

func TestGrantsKeepTheirLabelAndAreNotRevived(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx, user := t.Context(), w.AddUser(t, "otter")
		tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS, node.Shadowsocks)
		const good = "username;node;protocol;group_name;quota\nOtter;tokyo;VLESS;apxdg;1,5 GB\notter;Tokyo;ss;;\n"
		for bad, want := range map[string]string{
			"nobody;Tokyo;vless": "Row 4, username", "otter;Paris;vless": "Row 4, node", "otter;Tokyo;trojan": "Row 4, protocol", "otter;Tokyo;ss;x;2G": "Row 4, quota",
		} {
			refused(t, w, file(importer.Grants, good+bad), want)
		}
		assert.Equal(t, "Grants +2 ~0 =0 -0", summary(t, w, file(importer.Grants, good)))
		held, err := w.Access.GetUserEntitlements(ctx, user.ID)
		require.NoError(t, err)
		assert.Equal(t, "apxdg", held[0].Metadata.Label())
		var quota int64
		require.NoError(t, w.DB.Read(ctx).Raw("SELECT limit_bytes FROM node_quotas WHERE node_id = ?", tokyo.ID).Scan(&quota).Error)
		assert.EqualValues(t, 3<<29, quota)

		_, err = w.Access.Revoke(ctx, held[0].ID, nil)
		require.NoError(t, err)
		assert.Equal(t, "Grants +0 ~0 =0 -2", summary(t, w, file(importer.Grants, good)))
		held, err = w.Access.GetUserEntitlements(ctx, user.ID)
		require.NoError(t, err)
		assert.Len(t, held, 1)
	})
}

func TestPricesAreNeverGuessed(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		liteLLM := file(importer.Prices, "\ufeff"+`{"sample_spec": {"input_cost_per_token": 0.0, "output_cost_per_token": 0.0},
			"mini": {"input_cost_per_token": 1.5e-07, "output_cost_per_token": 6e-07, "cache_read_input_token_cost": 7.5e-08},
			"painter": {"input_cost_per_pixel": 1e-08}, "half": {"input_cost_per_token": 1e-06}, "negative": {"input_cost_per_token": -1, "output_cost_per_token": 0}}`)
		assert.Equal(t, "Prices +1 ~0 =0 -4", summary(t, w, liteLLM))
		assert.Equal(t, price.PlainRates{Input: 150_000, Output: 600_000, CacheRead: 75_000, CacheWrite: 150_000}, all[price.Price](t, w)[0].Plain())
		assert.Equal(t, "Prices +0 ~0 =1 -4", summary(t, w, liteLLM))

		refused(t, w, file(importer.Prices, "pattern,input,output\nmini,1,2\nbig,3,\n"), "Row 3, output")
		assert.Equal(t, "Prices +1 ~1 =0 -0", summary(t, w, file(importer.Prices, "Pattern;Input;Output;Priority\nmini;0,2;1,125;\nbig-*;3;15;2\n")))
		assert.Equal(t, price.PlainRates{Input: 200_000, Output: 1_125_000, CacheRead: 200_000, CacheWrite: 200_000}, all[price.Price](t, w)[0].Plain())
	})
}
