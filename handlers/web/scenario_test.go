package web_test

import (
	"cmp"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/handlers/web"
)

// caller is who asks.
type caller int

const (
	anonymous caller = iota
	user
	root
	disabledUser
	adminToken
	wrongToken
)

// policy is the body of a PATCH to /api/admin/policy. The empty one leaves the defaults.
type policy string

type (
	headers map[string]string
	texts   []string
)

// absent is the wanted value of a header that a reply must not have.
const absent = ""

// scenario is one request, and what its reply must be.
type scenario struct {
	name   string
	policy policy
	who    caller
	htmx   bool
	// ask is the method and the path, such as "GET /account".
	ask  string
	send headers
	// body goes as a form, unless send names another Content-Type.
	body string
	// chunked sends the body without saying its length.
	chunked bool

	status     int
	has, lacks texts
	headers    headers
}

// setup says how a test's server differs from the usual one.
type setup func(app *web.App)

// site is the real router with a test's own routes, and a browser for each kind of account.
type site struct {
	*handlertest.Server
	browsers map[caller]*handlertest.Client
}

func newSite(t *testing.T, state policy, setups ...setup) site {
	t.Helper()
	s := handlertest.New(t)
	browsers := map[caller]*handlertest.Client{
		root:         s.Root(),
		user:         s.NewUser("otter"),
		disabledUser: s.NewUser("heron"),
	}
	// SQL leaves the session in place, so that the status alone must keep the user out.
	s.Database.Exec(t, "UPDATE users SET status = 'disabled' WHERE username = 'heron'")
	if state != "" {
		s.Token().JSON(http.MethodPatch, "/api/admin/policy", string(state)).Is(http.StatusOK)
	}
	for _, apply := range setups {
		apply(s.App)
	}
	s.App.Mount()
	return site{Server: s, browsers: browsers}
}

func (s site) client(who caller) *handlertest.Client {
	switch who {
	case anonymous:
		return s.Anonymous()
	case adminToken:
		return s.Token()
	case wrongToken:
		return s.Bearer("not-the-admin-token-of-this-server")
	default:
		return s.browsers[who]
	}
}

// request sends a scenario's request.
func (s site) request(row scenario) *handlertest.Reply {
	client := s.client(row.who)
	if row.htmx {
		client = client.HX()
	}
	for name, value := range row.send {
		client = client.With(name, value)
	}
	method, path, _ := strings.Cut(row.ask, " ")
	contentType := cmp.Or(row.send["Content-Type"], "application/x-www-form-urlencoded")
	body := strings.NewReader(row.body)
	if row.chunked {
		// The wrapper hides the reader's type, from which the request would take its length.
		return client.Do(method, path, contentType, struct{ *strings.Reader }{body})
	}
	return client.Do(method, path, contentType, body)
}

func (row scenario) check(t *testing.T, reply *handlertest.Reply) {
	t.Helper()
	assert.Equal(t, row.status, reply.Status)
	for _, text := range row.has {
		assert.Contains(t, reply.Body, text)
	}
	for _, text := range row.lacks {
		assert.NotContains(t, reply.Body, text)
	}
	for name, want := range row.headers {
		assert.Equal(t, want, reply.Header.Get(name), name)
	}
}

// run plays the rows in order. Those with the same policy share a server.
func run(t *testing.T, rows []scenario, setups ...setup) {
	t.Helper()
	sites := map[policy]site{}
	for _, row := range rows {
		if _, made := sites[row.policy]; !made {
			sites[row.policy] = newSite(t, row.policy, setups...)
		}
		reply := sites[row.policy].request(row)
		t.Run(row.name, func(t *testing.T) { row.check(t, reply) })
	}
}

// greet is a handler that tells whom the checks let through.
func greet(c *web.Context) error {
	name := cmp.Or(c.User.Username, "stranger")
	if c.ByAdminToken {
		name = "token"
	}
	return c.Reply(http.StatusOK, "hello "+name)
}
