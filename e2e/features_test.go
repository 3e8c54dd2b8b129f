package e2e

import (
	"net/http"
	"testing"
	"time"

	"github.com/mxschmitt/playwright-go"
	"github.com/open-feature/go-sdk-contrib/providers/ofrep"
	"github.com/open-feature/go-sdk/openfeature"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
)

func rowIs(b *harness.Browser, key, state string) {
	b.Must(b.That(`[data-key="`+key+`"]`).ToHaveAttribute("data-state", state))
}

func confirm(b *harness.Browser, button string) {
	b.Click(button)
	b.Submit("Confirm")
}

func TestTheFeatureMatrixItsHistoryAndItsInspector(t *testing.T) {
	t.Parallel()
	s := harness.Instance(t)
	root, member := s.AddUser("root"), s.AddUser("user")
	first, second, user := s.SignIn(root.Name), s.SignIn(root.Name).Expect(http.StatusConflict), s.SignIn(member.Name).Expect(http.StatusNotFound)
	first.Visit("/admin/settings")
	second.Visit("/admin/settings")
	user.Visit("/tickets")
	_, err := first.Page.Evaluate("window.neverReloaded = true")
	first.Must(err)

	first.Fill("Reason for the next change (optional)", "Not ready")
	first.Must(first.Page.GetByLabel("Chat: Coming soon").Press("Enter"))
	rowIs(first, "web_chat", "coming_soon")
	first.Must(first.That(`#sidebar a[href="/chat"]`).ToContainText("Soon"))
	first.Must(first.That("#feature-web_chat-coming_soon").ToBeFocused())
	first.Must(first.That("#policy-reason").ToHaveValue(""))
	first.Click("Tickets: Hidden")
	first.Click("Teams: Entitled only")
	first.Must(first.That("#feature-web_teams-audience").ToHaveAttribute("aria-pressed", "true"))
	first.Must(first.That(`#sidebar a[href$="/tickets"]`).ToHaveCount(0))
	kept, err := first.Page.Evaluate("window.neverReloaded")
	first.Must(err)
	require.Equal(t, true, kept)

	second.Click("Chat: Disabled")
	second.Sees("Someone else changed the policy first")
	rowIs(second, "web_chat", "coming_soon")
	rowIs(second, "tickets", "hidden")

	user.Fill("Search tickets", "left open")
	user.Sees("It may have been removed or switched off.")
	require.Equal(t, http.StatusOK, user.Visit("/chat"))
	user.Sees("This is coming soon.")

	first.Must(first.Page.Locator(`[data-key="web_teams"] summary`).Click())
	first.Sees("POST /teams/:id/leave")
	first.Submit("Inspect it for a user")
	first.Fill("User", member.Name)
	first.Sees("this user holds no entitlement to it")
	first.Must(first.That("#inspected-sidebar").ToContainText("API keys"))
	first.Must(first.That("#inspected-sidebar").Not().ToContainText("Teams"))
	s.Create("/entitlements", map[string]any{"subject_type": "user", "subject_id": member.ID, "resource_type": "feature", "resource_key": "web_teams"})
	first.Choose("Action", "mutate")
	first.Must(first.That("#decision").ToContainText("Allows"))
	require.Equal(t, http.StatusOK, user.Visit("/teams"))

	first.Submit("History")
	first.Sees("Not ready")
	first.Loads(func() { first.Must(first.Page.Locator("tr[data-version]").Nth(2).Locator("button").Click()) })
	require.Equal(t, http.StatusOK, user.Visit("/tickets"))
	first.Submit("Features")
	rowIs(first, "web_chat", "coming_soon")
	confirm(first, "Restore defaults")
	rowIs(first, "web_chat", "enabled")
}

func TestMaintenanceClosesAllButRootsWayBack(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	name := s.AddUser("root").Name
	root, user := s.SignIn(name), s.SignIn(s.AddUser("user").Name).Expect(http.StatusServiceUnavailable)
	root.Visit("/admin/settings/schedules")
	start := time.Now().UTC().Add(time.Hour)
	root.Fill("Starts", start.Format("2006-01-02T15:04"), "Ends", start.Add(time.Hour).Format("2006-01-02T15:04"), "Message to users", "New disks")
	root.Submit("Schedule the window")
	user.Visit("/account")
	user.Sees("Maintenance is planned from")
	confirm(root, "Cancel")

	root.Submit("Maintenance")
	root.Fill("Message to users", "Back at noon")
	root.Must(root.Page.Locator(`[name=view][value=web_usage]`).Check())
	root.Submit("Save")
	root.Must(root.Page.Locator(`[name=mode][value=maintenance]`).Click())
	root.Submit("Confirm")
	root.Sees("Maintenance mode is on")
	user.Click("Save")
	user.Sees("Back at noon")
	require.Equal(t, http.StatusServiceUnavailable, user.Visit("/tokens"))
	user.Sees("Back at noon")
	require.Equal(t, http.StatusOK, user.Visit("/usage"))
	require.Contains(t, s.Get("/status").Body, "Back at noon")

	root = s.SignIn(name)
	require.Equal(t, "/admin", root.Path())
	root.Submit("Change the mode")
	root.Submit("Normal")
	require.Equal(t, http.StatusOK, user.Visit("/tokens"))
}

func TestTheSettingsWorkWithEverythingHiddenAndNoScript(t *testing.T) {
	s := harness.Start(t)
	name, hidden := s.AddUser("root").Name, map[string]string{}
	for key := range s.Admin(http.MethodGet, "/policy", nil).JSON("capabilities").Map() {
		hidden[key] = "hidden"
	}
	s.Admin(http.MethodPatch, "/policy", map[string]any{"capabilities": hidden, "operationalMode": "maintenance"})
	root := s.Browser(func(options *playwright.BrowserNewContextOptions) { options.JavaScriptEnabled = new(false) }).SignIn(name, harness.Password)
	root.Submit("Settings")
	root.Submit("Normal")
	root.Submit("Manage users: Enabled")
	require.Equal(t, http.StatusOK, root.Visit("/admin/users"))
	root.Submit("Settings")
	root.Submit("Restore defaults")
	require.Equal(t, http.StatusOK, root.Visit("/chat"))
}

func TestCommandsAndSQLRescueARunningServer(t *testing.T) {
	s := harness.Start(t, "STILE_MODE=maintenance", `STILE_FEATURES={"admin_users":"hidden"}`)
	answers := func(status int) {
		t.Helper()
		harness.Eventually(t, "the change holds", func() bool {
			return s.Call(harness.AdminToken, http.MethodGet, "/api/admin/users", nil).Status == status
		})
	}
	answers(http.StatusServiceUnavailable)
	s.Env = append(s.Env, "STILE_MODE=", "STILE_FEATURES=")
	s.Run("mode", "normal")
	answers(http.StatusNotFound)
	s.Run("feature", "set", "admin_users", "enabled")
	answers(http.StatusOK)
	s.Run("feature", "set", "admin_users", "coming_soon")
	answers(http.StatusConflict)
	assert.Regexp(t, `admin_users +coming_soon +override`, s.Run("feature", "list"))
	execute(t, database(t, s), "DELETE FROM app_settings WHERE name LIKE 'feature_disable_%'")
	answers(http.StatusNotFound)
	assert.Contains(t, s.Fails("feature", "set", "admin_user", "enabled"), "Use one of: web_chat")
	assert.Contains(t, s.Fails("mode", "down"), "normal, maintenance, test")
}

func TestWhatIsCutFromTheBuildOrLockedCannotBeSwitchedOn(t *testing.T) {
	s := harness.New(t, "STILE_SELF_MODE=yes", "STILE_FEATURES=web_chat=enabled")
	var err error
	s.Binary, err = harness.Build("stile-cut", "-ldflags", "-s -w -X main.version=v9.9.9 -X main.without=web_chat,tickets")
	require.NoError(t, err)
	assert.Contains(t, s.Run("version"), "v9.9.9")
	root := s.Serve().SignIn(s.AddUser("root").Name)
	assert.Equal(t, http.StatusNotFound, s.Get("/chat").Status, "a route that is served would send a stranger to sign in")
	assert.Equal(t, http.StatusNotFound, s.Call("", http.MethodPost, "/api/pay/epay/1", nil).Status)
	root.Visit("/admin/settings")
	for key, source := range map[string]string{"web_chat": "Cut from the build", "billing": "Self mode"} {
		root.Must(root.That(`[data-key="` + key + `"]`).ToContainText(source))
		root.Must(root.That(`[data-key="` + key + `"] button:enabled`).ToHaveCount(0))
		assert.Equal(t, http.StatusConflict, s.Call(harness.AdminToken, http.MethodPatch, "/api/admin/policy", `{"capabilities":{"`+key+`":"enabled"}}`).Status)
	}
}

func TestAnotherProgramReadsItsFlagThroughOpenFeature(t *testing.T) {
	s := harness.Start(t)
	root, holder, other := s.SignIn(s.AddUser("root").Name), s.AddUser("user"), s.AddUser("user")
	root.Visit("/admin/settings/programs")
	root.Fill("Key", "Payments.Checkout")
	root.Submit("Add the capability")
	root.Fill("Name", "Shop")
	root.Click("Issue a key")
	key := root.Value("Policy key")
	require.NoError(t, openfeature.SetNamedProviderAndWait(t.Name(), ofrep.NewProvider(s.URL, ofrep.WithBearerToken(key))))
	flagFor := func(flag, username string) (openfeature.BooleanEvaluationDetails, error) {
		return openfeature.NewClient(t.Name()).BooleanValueDetails(t.Context(), flag, true, openfeature.NewEvaluationContext(username, nil))
	}
	reads := func(username string, value bool, variant string) {
		t.Helper()
		details, err := flagFor("payments.checkout", username)
		require.NoError(t, err)
		assert.Equal(t, value, details.Value)
		assert.Equal(t, variant, details.Variant)
	}
	reads(holder.Name, false, "hidden")
	s.Admin(http.MethodPatch, "/policy", `{"capabilities":{"payments.checkout":"disabled"}}`)
	reads(holder.Name, false, "disabled")
	s.Admin(http.MethodPatch, "/policy", `{"capabilities":{"payments.checkout":"enabled"},"audiences":{"payments.checkout":"entitled"}}`)
	s.Create("/entitlements", map[string]any{"subject_type": "user", "subject_id": holder.ID, "resource_type": "feature", "resource_key": "payments.checkout"})
	reads(holder.Name, true, "enabled")
	reads(other.Name, false, "hidden")
	reads("nobody", false, "hidden")
	details, _ := flagFor("payments.refunds", holder.Name)
	assert.Equal(t, openfeature.FlagNotFoundCode, details.ErrorCode)
	details, _ = flagFor("payments.checkout", "")
	assert.Equal(t, openfeature.TargetingKeyMissingCode, details.ErrorCode)
	assert.Equal(t, http.StatusUnauthorized, s.Call(key, http.MethodGet, "/api/admin/policy", nil).Status, "a policy key only reads")
}
