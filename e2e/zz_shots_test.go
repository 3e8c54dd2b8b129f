package e2e

import (
	"github.com/mxschmitt/playwright-go"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stile-console/stile/e2e/harness"
)

func TestShots(t *testing.T) {
	s := harness.New(t).Demo()
	password := s.Process().Await(`as root: +root / (\S+)`)
	browsers := map[string]*harness.Browser{}
	for i, spec := range strings.Fields(os.Getenv("SHOTS")) {
		parts := strings.Split(spec, ":")
		b := browsers[parts[0]]
		if b == nil {
			b = s.Browser(func(o *playwright.BrowserNewContextOptions) {
				if os.Getenv("ZH") != "" {
					o.Locale = new("zh-CN")
				}
			})
			if parts[0] != "anon" {
				b.Visit("/login")
				b.Page.Locator("[name=username]").Fill(parts[0])
				b.Page.Locator("[name=password]").Fill(password)
				b.Loads(func() { b.Page.Locator("[name=password]").Press("Enter") })
			}
			browsers[parts[0]] = b
			if os.Getenv("ZH") != "" {
				b.Must(b.Page.SetExtraHTTPHeaders(map[string]string{"Accept-Language": "zh-CN"}))
			}
		}
		b.Visit(parts[1])
		if os.Getenv("DARK") != "" {
			b.Page.Evaluate(`document.documentElement.dataset.theme="dark"`)
		}
		w := 1440
		if len(parts) > 2 {
			w, _ = strconv.Atoi(parts[2])
		}
		if len(parts) > 3 {
			b.Click(strings.ReplaceAll(parts[3], "_", " "))
		}
		b.Screenshot("/tmp/shots/"+strconv.Itoa(100+i)+".png", w)
	}
}
