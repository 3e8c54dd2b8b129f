package e2e

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAPlanRenewsOnceAmongReplicasAndARefundTakesItsDays(t *testing.T) {
	t.Parallel()
	a, b := startReplicas(t)
	a.Create("/plans", map[string]any{
		"name": "Pro", "slug": "pro", "plan_type": "bundle", "price_usd_micros": 9_000_000, "is_public": true,
	})
	root, otter := a.SignIn(a.AddUser("root").Name), a.AddUser("user")
	root.Submit("Payment methods")
	root.Click("Add a method")
	root.Fill("Name", "Transfer")
	root.Submit("Add")
	user := a.SignIn(otter.Name)
	user.Submit("Subscription")
	user.Submit("Choose")
	user.Submit("Buy")
	root.Visit("/admin/orders/1")
	confirm(root, "Approve")
	root.Sees("$9.00 paid for a term of the plan.")

	user.Visit("/subscription")
	confirm(user, "Renew automatically")
	user.Sees("The balance does not cover the price.")
	a.Admin(http.MethodPost, fmt.Sprintf("/users/%d/balance", otter.ID), map[string]any{"usd_micros": 30_000_000, "reason": "Gift"})
	a.Admin(http.MethodPatch, "/subscriptions/1", map[string]any{"expires_at": time.Now().Add(time.Hour)})
	terms := func() int64 { return b.Admin(http.MethodGet, "/subscriptions/1/terms", nil).JSON("items.#").Int() }
	require.Eventually(t, func() bool { return terms() > 1 }, time.Minute, 200*time.Millisecond)

	root.Click("Record a refund")
	root.Submit("Record it")
	root.Sees("9.00 USD was refunded.")
	user.Visit("/topup")
	user.Sees("Payment reversed")
	user.Sees("$21.00")
	assert.EqualValues(t, 2, terms())
	a.Run("check")
}
