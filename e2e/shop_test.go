package e2e

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/mxschmitt/playwright-go"
	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/models/billing/epay"
)

const merchantKey = "merchant-key"

// ePayGateway pays every order that is properly signed, tells the shop twice, and sends the buyer back.
func ePayGateway(t *testing.T) string {
	gateway := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		order := r.URL.Query()
		if !assert.Equal(t, epay.Sign(order, merchantKey), order.Get("sign")) {
			return
		}
		notice := url.Values{"pid": order["pid"], "trade_no": {"T1"}, "out_trade_no": order["out_trade_no"], "money": order["money"], "trade_status": {"TRADE_SUCCESS"}}
		notice.Set("sign", epay.Sign(notice, merchantKey))
		for range 2 {
			if response, err := http.Get(order.Get("notify_url") + "?" + notice.Encode()); assert.NoError(t, err) {
				answer, _ := io.ReadAll(response.Body)
				assert.NoError(t, response.Body.Close())
				assert.Equal(t, "success", string(answer))
			}
		}
		http.Redirect(w, r, order.Get("return_url"), http.StatusFound)
	}))
	t.Cleanup(gateway.Close)
	return gateway.URL
}

func download(t *testing.T, b *harness.Browser, link string) (name, content string) {
	saved, err := b.Page.ExpectDownload(func() error {
		b.Click(link)
		return nil
	})
	require.NoError(t, err)
	path, err := saved.Path()
	require.NoError(t, err)
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return saved.SuggestedFilename(), string(data)
}

func TestFromSignUpThroughPurchaseToSupportAndTwoFactor(t *testing.T) {
	t.Parallel()
	s := harness.Start(t, "STILE_FEATURES=registration=enabled")
	s.Create("/channels", map[string]any{"name": "Main", "kind": "openai", "base_url": fixedUpstream(t), "keys": []string{"k"}, "models": []string{"mini"}})
	s.Create("/prices", map[string]any{"pattern": "mini", "input_usd_micros": 150_000, "output_usd_micros": 600_000})
	s.Create("/plans", map[string]any{
		"name": "Pro", "slug": "pro", "plan_type": "relay", "price_usd_micros": 9_000_000, "is_public": true, "limits": map[string]int{"spend_5h_usd_micros": 1_000_000},
	})
	root := s.SignIn(s.AddUser("root").Name)
	root.Submit("Payment methods")
	root.Click("Add a method")
	root.Choose("Kind", "epay")
	root.Fill("Name", "Alipay", "Currency", "cny", "One dollar costs", "7,2", "Gateway address", ePayGateway(t), "Merchant id", "7", "Merchant key", merchantKey)
	root.Submit("Add")

	user := s.Browser().Expect(http.StatusUnprocessableEntity)
	user.Visit("/login")
	user.Submit("Create an account")
	user.Fill("Username", "otter", "Password", "short")
	user.Click("Sign up")
	user.Must(user.That(`[data-field="password"] .fault`).ToContainText("8 to 256"))
	user.Fill("Password", harness.Password)
	user.Submit("Sign up")
	user.Submit("Subscription")
	user.Submit("Choose")
	user.Sees("Pro starts now")
	user.Submit("Buy")
	user.Sees("64.80 CNY")
	user.Sees("Paid")
	key := makeKey(user)
	askThroughSDK(t, s, key, "mini")
	standing := s.Call(key, http.MethodGet, "/api/usage/windows", nil)
	assert.Equal(t, "Pro 999550 0", fmt.Sprint(standing.JSON("subscription.plan"), " ", standing.JSON("windows.0.remaining_usd_micros"), " ", standing.JSON("balance_usd_micros")))
	user.Visit("/subscription")
	user.Sees("$0.99955 left")

	user.Submit("Tickets")
	user.Click("Open a ticket")
	user.Fill("Subject", "Receipt?", "Message", "Where is it?")
	user.Must(user.Field("Attachments").SetInputFiles(playwright.InputFile{Name: "收据.html", MimeType: "text/html", Buffer: []byte("<b>paid</b>")}))
	user.Submit("Send")
	root.Visit("/admin/tickets")
	root.Must(root.That(`#sidebar a[href="/admin/tickets"] .badge`).ToHaveText("1"))
	root.Submit("Receipt?")
	name, content := download(t, root, "收据.html")
	assert.Equal(t, "收据.html <b>paid</b>", name+" "+content)
	root.Fill("Message", "Under Orders.")
	root.Submit("Send")
	user.Visit(user.Path())
	user.Sees("Under Orders.")

	user.Submit("Account")
	user.Click("Set up two-factor")
	user.Fill("Current password", harness.Password)
	user.Click("Continue")
	secret := user.Value("Secret")
	codeAt := func(offset time.Duration) string {
		code, err := totp.GenerateCode(secret, time.Now().Add(offset))
		require.NoError(t, err)
		return code
	}
	user.Fill("Code", codeAt(0))
	user.Click("Switch it on")
	user.Sees("Recovery codes")
	user.Submit("Done")
	user.Submit("Sign out")
	user.SignIn("otter", harness.Password).Visit("/account")
	require.Equal(t, "/login", user.Path(), "the password alone opens nothing")
	user.SignIn("otter", harness.Password).Fill("Code", codeAt(30*time.Second))
	user.Submit("Continue")
	require.Equal(t, "/account", user.Path())
}

func TestManualOrdersCodesAnnouncementsAndBulkChanges(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	root, otter := s.SignIn(s.AddUser("root").Name), s.AddUser("user")
	user := s.SignIn(otter.Name).Expect(http.StatusUnauthorized)
	root.Submit("Payment methods")
	root.Click("Add a method")
	root.Fill("Name", "=Transfer", "Instructions", "Send it to **our bank**.")
	root.Submit("Add")
	user.Submit("Top up")
	user.Fill("Amount in dollars", "12,5")
	user.Submit("Continue to payment")
	user.Sees("our bank")

	root.Submit("Settings")
	root.Click("Billing: Disabled")
	root.Must(root.That("#confirm").ToContainText("Pending orders: 1"))
	root.Click("Cancel")
	root.Visit("/admin/orders")
	confirm(root, "Approve")
	_, orders := download(t, root, "Export as CSV")
	assert.Contains(t, orders, ",12.50,12.50,USD,1.00,'=Transfer,paid,")
	root.Submit("Codes")
	root.Click("Make codes")
	root.Fill("Amount in dollars", "5")
	root.Submit("Make them")
	code, err := root.Page.Locator("td code").TextContent()
	root.Must(err)
	user.Submit("Top up")
	user.Fill("Code", " "+strings.ToLower(code)+" ")
	user.Submit("Redeem")
	user.Sees("$17.50")

	root.Submit("Manage announcements")
	root.Submit("New announcement")
	root.Fill("Title", "Hello", "Text", "Some *news*")
	root.Must(root.That("#preview em").ToHaveText("news"))
	root.Must(root.Field("Published").Check())
	root.Must(root.Field("Pinned on the dashboard").Check())
	root.Submit("Save")
	user.Submit("Dashboard")
	user.Sees("Unread")
	user.Submit("Mark as read")
	user.Must(user.That(`#sidebar a[href="/announcements"] .badge`).ToHaveCount(0))

	user.Submit("Account")
	root.Submit("Users")
	root.Must(root.Field("Select " + otter.Name).Check())
	root.Click("Disable or enable the ticked")
	root.Submit("Apply")
	user.Submit("Save")
	assert.Equal(t, "/login", user.Path())
	assert.Equal(t, http.StatusNotFound, s.Get("/api/sub/"+otter.SubscriptionToken).Status)
	root.Submit("Audit log")
	root.Must(root.Page.Locator("tr:has-text('user.update') summary").Click())
	root.Sees(`→ "disabled"`)
}
