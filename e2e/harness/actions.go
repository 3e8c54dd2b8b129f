package harness

import (
	"strings"

	"github.com/mxschmitt/playwright-go"
	"github.com/stretchr/testify/require"
)

var assertions = playwright.NewPlaywrightAssertions(actionTimeoutMilliseconds)

// SignIn opens a browser and signs a user in through the form.
func (s *Server) SignIn(username string) *Browser {
	s.t.Helper()
	return s.Browser().SignIn(username, Password)
}

// SignIn signs in through the form.
func (b *Browser) SignIn(username, password string) *Browser {
	b.server.t.Helper()
	b.Visit("/login")
	b.Fill("Username", username, "Password", password)
	b.Submit("Sign in")
	return b
}

// Must fails the test on an error from Playwright.
func (b *Browser) Must(err error) {
	b.server.t.Helper()
	require.NoError(b.server.t, err)
}

// Visit opens a path, and gives the reply's status.
func (b *Browser) Visit(path string) int {
	b.server.t.Helper()
	response, err := b.Page.Goto(path)
	b.Must(err)
	return response.Status()
}

// scope is the topmost open dialog, or else the page.
func (b *Browser) scope() playwright.Locator {
	return b.Page.Locator("body:not(:has(dialog[open])), dialog[open]").Last()
}

func visible(locator playwright.Locator) playwright.Locator {
	return locator.Filter(playwright.LocatorFilterOptions{Visible: new(true)}).First()
}

// Field finds the control with a label.
func (b *Browser) Field(label string) playwright.Locator {
	return visible(b.scope().GetByLabel(label, playwright.LocatorGetByLabelOptions{Exact: new(true)}).And(b.Page.Locator("input, select, textarea")))
}

// Fill types into fields, given as labels and values in turn.
func (b *Browser) Fill(pairs ...string) {
	b.server.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		b.Must(b.Field(pairs[i]).Fill(pairs[i+1]))
	}
}

// Choose picks an option of a select by its text or its value.
func (b *Browser) Choose(label, option string) {
	b.server.t.Helper()
	_, err := b.Field(label).SelectOption(playwright.SelectOptionValues{ValuesOrLabels: &[]string{option}})
	b.Must(err)
}

// Value reads a field.
func (b *Browser) Value(label string) string {
	b.server.t.Helper()
	value, err := b.Field(label).InputValue()
	b.Must(err)
	return value
}

// Click presses the first button or link with a name.
func (b *Browser) Click(name string) {
	b.server.t.Helper()
	named := playwright.LocatorGetByRoleOptions{Name: name, Exact: new(true)}
	b.Must(visible(b.scope().GetByRole(*playwright.AriaRoleButton, named).Or(b.scope().GetByRole(*playwright.AriaRoleLink, named))).Click())
}

// Submit is Click for what leads to another page, or reloads this one. It waits until that has loaded.
func (b *Browser) Submit(name string) {
	b.server.t.Helper()
	b.Loads(func() { b.Click(name) })
}

// Loads does something, and waits for the page load that follows.
func (b *Browser) Loads(action func()) {
	b.server.t.Helper()
	_, err := b.Page.ExpectEvent("load", func() error {
		action()
		return nil
	})
	b.Must(err)
}

// That starts an assertion on what a selector finds. It waits for its condition.
func (b *Browser) That(selector string) playwright.LocatorAssertions {
	return assertions.Locator(b.Page.Locator(selector))
}

// Sees waits until a text is visible.
func (b *Browser) Sees(text string) {
	b.server.t.Helper()
	b.Must(assertions.Locator(visible(b.Page.GetByText(text))).ToBeVisible())
}

// Path gives the path and query of the page.
func (b *Browser) Path() string { return strings.TrimPrefix(b.Page.URL(), b.server.URL) }

// Screenshot saves the whole page as seen at a width.
func (b *Browser) Screenshot(file string, width int) {
	b.server.t.Helper()
	b.Must(b.Page.SetViewportSize(width, 900))
	_, err := b.Page.Screenshot(playwright.PageScreenshotOptions{Path: &file, FullPage: new(true)})
	b.Must(err)
}
