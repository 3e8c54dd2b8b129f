package harness

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/mxschmitt/playwright-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const actionTimeoutMilliseconds = 30_000

var stopBrowser = func() {}

// chromium starts the one browser of a run. STILE_E2E_HEADED shows it, slowed down.
var chromium = sync.OnceValues(func() (playwright.Browser, error) {
	node, nodeErr := exec.LookPath("node")
	program, browserErr := exec.LookPath(cmp.Or(os.Getenv("STILE_E2E_BROWSER"), "chromium"))
	if err := cmp.Or(nodeErr, browserErr); err != nil {
		return nil, fmt.Errorf("the browser tests need node and chromium; run make test-tools: %w", err)
	}
	if err := errors.Join(
		os.Setenv("PLAYWRIGHT_NODEJS_PATH", node),
		os.Setenv("PLAYWRIGHT_CLI_PATH", filepath.Join(Repository(), "node_modules", "playwright-core", "cli.js")),
	); err != nil {
		return nil, err
	}
	driver, err := playwright.Run(&playwright.RunOptions{SkipInstallBrowsers: true})
	if err != nil {
		return nil, err
	}
	stopBrowser = func() { _ = driver.Stop() } // The run is over either way.
	// No name resolves, so the browser's own services cannot leave the machine.
	options := playwright.BrowserTypeLaunchOptions{ExecutablePath: &program, Args: []string{"--disable-gpu", "--disable-quic"}}
	if os.Getenv("STILE_E2E_URL") == "" {
		options.Args = append(options.Args, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
	}
	if os.Getenv("STILE_E2E_HEADED") != "" {
		options.Headless, options.SlowMo = new(false), new(300.0)
	}
	return driver.Chromium.Launch(options)
})

// Browser is one person's browser. The test fails on any console error or CSP violation, and keeps a trace and a screenshot if it fails.
type Browser struct {
	Page playwright.Page

	server *Server
	mutex  sync.Mutex
	errors []string
	// expected lists the failing statuses that the test asks for, which Chromium logs as errors.
	expected []int
}

var failedStatus = regexp.MustCompile(`(?:status of|Error Code) (\d{3})`)

// Browser opens a browser that has not signed in.
func (s *Server) Browser(adjust ...func(options *playwright.BrowserNewContextOptions)) *Browser {
	s.t.Helper()
	browser, err := chromium()
	require.NoError(s.t, err)
	options := playwright.BrowserNewContextOptions{
		BaseURL: &s.URL, Viewport: &playwright.Size{Width: 1440, Height: 900}, Locale: new("en-GB"), ReducedMotion: playwright.ReducedMotionReduce,
	}
	for _, change := range adjust {
		change(&options)
	}
	context, err := browser.NewContext(options)
	require.NoError(s.t, err)
	context.SetDefaultTimeout(actionTimeoutMilliseconds)
	require.NoError(s.t, context.Tracing().Start(playwright.TracingStartOptions{Snapshots: new(true)}))
	page, err := context.NewPage()
	require.NoError(s.t, err)
	b := &Browser{Page: page, server: s}
	page.OnConsole(func(message playwright.ConsoleMessage) {
		if message.Type() == "error" {
			b.noteError(message.Text())
		}
	})
	page.OnPageError(func(err error) { b.noteError(err.Error()) })
	s.t.Cleanup(b.close)
	return b
}

// Expect lets the test provoke replies with these failing statuses.
func (b *Browser) Expect(statuses ...int) *Browser {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.expected = append(b.expected, statuses...)
	return b
}

func (b *Browser) noteError(text string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if match := failedStatus.FindStringSubmatch(text); match != nil {
		if status, _ := strconv.Atoi(match[1]); slices.Contains(b.expected, status) {
			return
		}
	}
	b.errors = append(b.errors, text)
}

var unsafeInFileNames = regexp.MustCompile(`[^\w-]+`)

func (b *Browser) close() {
	t := b.server.t
	b.mutex.Lock()
	assert.Empty(t, b.errors, "the browser's console has errors")
	b.mutex.Unlock()
	if t.Failed() {
		base := filepath.Join(Repository(), "e2e", "artifacts", unsafeInFileNames.ReplaceAllString(fmt.Sprintf("%s-%p", t.Name(), b), "_"))
		_, err := b.Page.Screenshot(playwright.PageScreenshotOptions{Path: new(base + ".png"), FullPage: new(true)})
		t.Logf("kept %s.png and .zip (errors: %v)", base, errors.Join(err, b.Page.Context().Tracing().Stop(base+".zip")))
	}
	assert.NoError(t, b.Page.Context().Close())
}
