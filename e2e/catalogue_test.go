package e2e

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/dialect/echoapi"
)

func TestAChannelIsPricedInOneClickAndFollowsANewerCatalogue(t *testing.T) {
	t.Parallel()
	upstream := httptest.NewServer(echoapi.Upstream{})
	t.Cleanup(upstream.Close)
	s := harness.Start(t)
	caller := s.AddCaller(1_000_000)
	call := func() int {
		const body = `{"model":"gpt-4o-2024-08-06","messages":[{"role":"user","content":"hello"}]}`
		return s.Call(caller.Key, http.MethodPost, "/v1/chat/completions", body).Status
	}
	inputRate := func() int64 { return s.Admin(http.MethodGet, "/prices", nil).JSON("items.0.input_usd_micros").Int() }

	b := s.SignIn(s.AddUser("root").Name)
	b.Visit("/admin/channels")
	b.Click("Add a channel")
	b.Fill("Name", "Resale", "Base URL", upstream.URL, "Keys", "key", "Models", "gpt-4o-2024-08-06\nhouse-model")
	b.Submit("Add")
	b.Sees("$2.50 input, $10.00 output")
	b.Sees("The catalogue has no price for house-model.")
	assert.NotEqual(t, http.StatusOK, call())

	b.Fill("Percentage of list price", "0")
	b.Sees("Enter a number from 1 to 1000.")
	b.Fill("Percentage of list price", "120")
	b.Sees("$3.00 input, $12.00 output")
	b.Submit("Set these prices")
	b.Sees("Prices set at 120% of list: 1.")
	assert.Equal(t, http.StatusOK, call())

	newer := filepath.Join(t.TempDir(), "data.json")
	require.NoError(t, os.WriteFile(newer, []byte(`[{"id":"openai","name":"OpenAI","models":[
		{"id":"gpt-4o","match":{"equals":"gpt-4o"},"prices":{"input_mtok":5,"output_mtok":10}}]}]`), 0o600))
	assert.Contains(t, s.Run("import", "prices", newer), "input $3.00 → $6.00")
	assert.EqualValues(t, 3_000_000, inputRate())
	harness.Eventually(t, "the server sees the import", func() bool {
		return s.Admin(http.MethodGet, "/prices/catalogue", nil).JSON("imported").Bool()
	})

	b.Visit("/admin/models")
	b.Submit("Price catalogue")
	b.Sees("$6.00 input, $12.00 output")
	b.Submit("Apply the ticked changes")
	b.Sees("No list price has moved")
	assert.EqualValues(t, 6_000_000, inputRate())
}
