package e2e

import (
	"net/http"
	"path/filepath"
	"testing"

	"github.com/mxschmitt/playwright-go"
	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/e2e/harness"
)

func TestThePriceFormGrowsOnRequestAndWorksAnExample(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	b := s.SignIn(s.AddUser("root").Name).Expect(http.StatusUnprocessableEntity)
	axe := filepath.Join(harness.Repository(), "node_modules", "axe-core", "axe.min.js")
	b.Must(b.Page.AddInitScript(playwright.Script{Path: &axe}))
	example := b.That("dialog[open] [data-example]")
	b.Visit("/admin/models")
	b.Click("Add a price")
	b.Must(example.ToContainText("once the price is complete"))
	b.Must(b.That("dialog[open] [inputmode=decimal]").ToHaveCount(4))
	b.Fill("Pattern", "claude", "Input", "3", "Output", "15")
	b.Must(example.ToContainText("$0.0045"))

	b.Must(b.Page.Locator("dialog[open] summary").Click())
	b.Fill("Priority or fast", "200%", "Web search", "0.01", "Above input tokens", "200,000", "Long input", "6")
	b.Must(example.ToContainText("Each tier needs an input and an output price."))
	b.Click("Save")
	b.Must(b.That("[data-field=tiers] > .fault").ToContainText("Each tier needs"))
	b.Fill("Long output", "22.50")
	b.Must(example.ToContainText("Served as priority $0.019"))
	findings, err := b.Page.Evaluate(`async () => (await axe.run("dialog[open]")).violations.map((one) => one.id)`)
	b.Must(err)
	assert.Empty(t, findings)
	b.Submit("Save")
	b.Sees("Above 200,000 tokens: $6.00 input, $22.50 output")

	b.Click("Edit")
	b.Fill("Web search", "")
	b.Submit("Save")
	stored := s.Admin(http.MethodGet, "/prices", nil).JSON("items.0.[tiers.#,service_percent,search_usd_micros]")
	assert.Equal(t, `[1,{"priority":200}]`, stored.Raw)
}
