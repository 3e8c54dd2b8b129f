package harness

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/secret"
)

// Password is the password of every user that the harness adds.
const Password = "correct horse battery"

// Repository gives the root of the checkout.
func Repository() string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(here, "..", "..", "..")
}

// Instance is Start, or the running instance that STILE_E2E_URL and STILE_E2E_ADMIN_TOKEN name. A test that uses it may only speak HTTP.
func Instance(t testing.TB) *Server {
	t.Helper()
	if url := os.Getenv("STILE_E2E_URL"); url != "" {
		return &Server{URL: strings.TrimRight(url, "/"), Env: []string{"STILE_ADMIN_TOKEN=" + os.Getenv("STILE_E2E_ADMIN_TOKEN")}, t: t}
	}
	return Start(t)
}

// Reply is what the server answered.
type Reply struct {
	Status int
	Header http.Header
	Body   string
}

// JSON reads a gjson path of the body.
func (r Reply) JSON(path string) gjson.Result { return gjson.Get(r.Body, path) }

var noRedirects = &http.Client{Timeout: Patience, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// Call sends JSON with a bearer token, which may be empty. A string is sent as it is.
func (s *Server) Call(token, method, path string, body any) Reply {
	s.t.Helper()
	text, isText := body.(string)
	if !isText && body != nil {
		encoded, err := json.Marshal(body)
		require.NoError(s.t, err)
		text = string(encoded)
	}
	request, err := http.NewRequest(method, s.URL+path, strings.NewReader(text))
	require.NoError(s.t, err)
	request.Header.Set("Content-Type", "application/json")
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := noRedirects.Do(request)
	require.NoError(s.t, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	require.NoError(s.t, err)
	return Reply{Status: response.StatusCode, Header: response.Header, Body: string(data)}
}

// Get asks for a path as a stranger.
func (s *Server) Get(path string) Reply {
	s.t.Helper()
	return s.Call("", http.MethodGet, path, nil)
}

// Admin calls a path below /api/admin with the admin token, and requires success.
func (s *Server) Admin(method, path string, body any) Reply {
	s.t.Helper()
	var token string
	for _, variable := range s.Env {
		if value, found := strings.CutPrefix(variable, "STILE_ADMIN_TOKEN="); found {
			token = value
		}
	}
	reply := s.Call(token, method, "/api/admin"+path, body)
	require.Less(s.t, reply.Status, 300, "%s %s: %s", method, path, reply.Body)
	return reply
}

// Create posts to a collection of the admin API, and gives the new id.
func (s *Server) Create(path string, body any) int64 {
	s.t.Helper()
	return s.Admin(http.MethodPost, path, body).JSON("id").Int()
}

// User is an account that the harness added.
type User struct {
	ID                int64
	Name              string
	SubscriptionToken string
}

// AddUser adds a user or a root, with a name that no other run will have taken.
func (s *Server) AddUser(role string) User {
	s.t.Helper()
	name := role + "-" + secret.Token()[:6]
	reply := s.Admin(http.MethodPost, "/users", map[string]string{"username": name, "password": Password, "role": role})
	return User{ID: reply.JSON("id").Int(), Name: name, SubscriptionToken: reply.JSON("subscription_token").String()}
}

// Eventually waits for a condition that is bound to come true.
func Eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !condition(); time.Sleep(50 * time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "this never happened: %s", what)
	}
}
