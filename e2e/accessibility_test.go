package e2e

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/mxschmitt/playwright-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
)

const firstVisitBytes = 100_000

// auditPage runs axe on the page and on each kind of dialog, in both themes, and gives one line for each finding.
const auditPage = `async () => {
	const findings = [], seen = new Set();
	const run = async (scope, runOnly) => {
		for (const violation of (await axe.run(scope, {runOnly, preload: false, resultTypes: ["violations"]})).violations) {
			findings.push(document.documentElement.dataset.theme + " " + violation.id + ": " + violation.nodes[0].html.slice(0, 160));
		}
	};
	const audit = async (scope) => {
		document.documentElement.dataset.theme = "light";
		await run(scope, ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]);
		document.documentElement.dataset.theme = "dark";
		await run(scope, ["color-contrast", "link-in-text-block"]);
	};
	await audit(document);
	for (const dialog of document.querySelectorAll("main dialog")) {
		const title = dialog.querySelector("h2").textContent;
		if (seen.has(title)) continue;
		seen.add(title);
		dialog.showModal();
		await audit(dialog);
		dialog.close();
	}
	return findings.join("\n");
}`

const (
	pageWeight = `[...new Map(performance.getEntries().map((entry) => [entry.name.split("#")[0], entry.encodedBodySize ?? 0])).values()].reduce((a, b) => a + b)`
	pageLinks  = `[...document.querySelectorAll("a[href^='/']")].map((link) => link.getAttribute("href")).join(" ")`
	overflow   = `document.documentElement.scrollWidth - document.documentElement.clientWidth`
)

var (
	particulars = regexp.MustCompile(`\d+|\?.*|#.*`)
	downloads   = regexp.MustCompile(`/export|/files/|^/api/|^/static/`)
)

func evaluate[T any](b *harness.Browser, script string) T {
	result, err := b.Page.Evaluate(script)
	b.Must(err)
	return result.(T)
}

func TestEveryPageIsAccessibleLightAndFitsAPhone(t *testing.T) {
	t.Parallel()
	s := harness.New(t).Demo()
	password, axe := s.Process().Await(`root / (\S+)`), filepath.Join(harness.Repository(), "node_modules", "axe-core", "axe.min.js")
	seen, heaviest := map[string]bool{}, 0
	for _, walk := range []struct{ user, starts string }{{"", "/status"}, {"demo", "/"}, {"root", "/admin"}} {
		b := s.Browser()
		b.Must(b.Page.AddInitScript(playwright.Script{Path: &axe}))
		if walk.user != "" {
			b.SignIn(walk.user, password)
		}
		for queue := strings.Fields(walk.starts); len(queue) > 0; queue = queue[1:] {
			path := queue[0]
			if shape := particulars.ReplaceAllString(path, ""); seen[shape] || downloads.MatchString(path) {
				continue
			} else {
				seen[shape] = true
			}
			b.Must(b.Page.SetViewportSize(1440, 900))
			require.Equal(t, 200, b.Visit(path), path)
			weight := evaluate[int](b, pageWeight)
			heaviest = max(heaviest, weight)
			assert.True(t, weight > 20_000 && weight <= firstVisitBytes, "%s weighs %d bytes", path, weight)
			assert.Empty(t, evaluate[string](b, auditPage), path)
			b.Must(b.Page.SetViewportSize(390, 800))
			assert.Zero(t, evaluate[int](b, overflow), "%s scrolls sideways", path)
			queue = append(queue, strings.Fields(evaluate[string](b, pageLinks))...)
		}
	}
	t.Logf("audited %d pages; the heaviest first visit is %d bytes", len(seen), heaviest)
	require.Greater(t, len(seen), 60)
}

// TestTheDemoPosesForTheManual is also make screenshots, which names the folder.
func TestTheDemoPosesForTheManual(t *testing.T) {
	s, folder := harness.New(t).Demo(), cmp.Or(os.Getenv("STILE_SCREENSHOTS"), t.TempDir())
	s.Admin("PATCH", "/policy", `{"operationalMode":"normal","capabilities":{"web_forwarding":"coming_soon"}}`)
	b := s.Browser().SignIn("root", s.Process().Await(`root / (\S+)`))
	b.Must(b.Page.SetViewportSize(1440, 900))
	for name, path := range map[string]string{"features": "/admin/settings", "node-quotas": "/admin/users/2/node-quotas", "usage": "/admin/usage"} {
		require.Equal(t, 200, b.Visit(path))
		picture, err := b.Page.Screenshot(playwright.PageScreenshotOptions{Path: new(filepath.Join(folder, name+".png"))})
		require.NoError(t, err)
		assert.Greater(t, len(picture), 20_000, "%s is all but blank", path)
	}
}
