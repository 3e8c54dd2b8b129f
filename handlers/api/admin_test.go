package api_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
)

func TestUsersThroughTheAPI(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		token := s.Token()
		for body, field := range map[string]string{
			`{"username":"otter"}`: "password", `{"username":"o t","password":"12345678"}`: "username", `{"username":7}`: "username",
			`{"username":"otter","password":"12345678","role":"admin"}`: "role", `{"group":"vip"}`: "group", `{} {}`: "", `[`: "",
		} {
			assert.Equal(t, field, token.JSON(http.MethodPost, "/api/admin/users", body).Is(http.StatusBadRequest).FaultField(), body)
		}
		token.JSON(http.MethodPost, "/api/admin/users", strings.Repeat(" ", 1<<20+1)).Is(http.StatusRequestEntityTooLarge)
		s.AddUser(t, "heron")
		path := fmt.Sprint("/api/admin/users/", token.Create("/api/admin/users", `{"username":"otter","password":"12345678","note":"100%"}`))
		assert.Equal(t, "disabled", token.JSON(http.MethodPatch, path, `{"status":"disabled","version":1}`).Is(http.StatusOK).JSON("status").String())
		token.JSON(http.MethodPatch, path, `{"note":"","version":1}`).Is(http.StatusConflict)
		assert.Equal(t, `["otter"]`, token.Get("/api/admin/users?q=%25").JSON("items.#.username").Raw)
		next := token.Get("/api/admin/users?limit=1").JSON("next_before_id").String()
		assert.Equal(t, `["heron"]`, token.Get("/api/admin/users?before_id="+next).JSON("items.#.username").Raw)
		token.Get("/api/admin/users?limit=0").Is(http.StatusBadRequest)
		token.JSON(http.MethodDelete, path, nil).Is(http.StatusNoContent)
		token.Get(path).Is(http.StatusNotFound)
	})
}

func TestCodesThroughTheAPI(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		token := s.Token()
		for _, body := range []string{`{}`, `{"usd_micros":1,"count":0}`, `{"usd_micros":-1}`, `{"plan_id":99}`} {
			token.JSON(http.MethodPost, "/api/admin/codes", body).Is(http.StatusBadRequest)
		}
		codes := token.JSON(http.MethodPost, "/api/admin/codes", `{"usd_micros":5000000,"count":3}`).Is(http.StatusCreated).JSON("items").Array()
		require.Len(t, codes, 3)
		token.JSON(http.MethodPatch, "/api/admin/codes/"+codes[0].Get("id").String(), `{"expires_at":"2020-01-01T08:00:00+08:00"}`).Is(http.StatusOK)
		token.JSON(http.MethodDelete, "/api/admin/codes/"+codes[1].Get("id").String(), nil).Is(http.StatusNoContent)
		user := s.NewUser("otter")
		for i, status := range []int{http.StatusBadRequest, http.StatusBadRequest, http.StatusSeeOther} {
			user.Post("/topup/redeem", "code", codes[i].Get("code").String()).Is(status)
		}
		assert.Equal(t, `["otter"]`, token.Get("/api/admin/codes?state=redeemed").JSON("items.#.redeemed_by").Raw)
		assert.Equal(t, "2020-01-01T00:00:00Z", token.Get("/api/admin/codes?q="+codes[0].Get("code").String()).JSON("items.0.expires_at").String())
	})
}

func TestThePolicyAsEachCallerSeesIt(t *testing.T) {
	s := handlertest.New(t)
	token, user := s.Token(), s.NewUser("otter")
	first := user.Get("/api/policy").Is(http.StatusOK)
	user.With("If-None-Match", first.Header.Get("ETag")).Get("/api/policy").Is(http.StatusNotModified)
	const change = `{"policyVersion":0,"capabilities":{"web_chat":"coming_soon","tickets":"disabled"},"audiences":{"relay":"entitled"},"allowlists":{"mutate":["relay"]}}`
	assert.Equal(t, `["relay"]`, token.JSON(http.MethodPatch, "/api/admin/policy", change).Is(http.StatusOK).JSON("allowlists.mutate").Raw)
	token.JSON(http.MethodPatch, "/api/admin/policy", change).Is(http.StatusConflict)

	seen := user.With("If-None-Match", first.Header.Get("ETag")).Get("/api/policy").Is(http.StatusOK)
	assert.Equal(t, "coming_soon", seen.JSON("capabilities.web_chat").String())
	for _, key := range []string{"tickets", "relay", "admin_users", "registration"} {
		assert.NotContains(t, seen.Body, key)
	}
	assert.Contains(t, token.Get("/api/policy").Body, "admin_users")

	const asOtter = `{"context":{"targetingKey":"otter"}}`
	flags := token.JSON(http.MethodPost, "/ofrep/v1/evaluate/flags", asOtter).Is(http.StatusOK)
	assert.Equal(t, "disabled", flags.JSON(`flags.#(key=="tickets").metadata.publicReason`).String())
	assert.Equal(t, "false", flags.JSON(`flags.#(key=="admin_users").value`).Raw)
	token.With("If-None-Match", flags.Header.Get("ETag")).JSON(http.MethodPost, "/ofrep/v1/evaluate/flags", asOtter).Is(http.StatusNotModified)
	assert.Equal(t, "PARSE_ERROR", token.JSON(http.MethodPost, "/ofrep/v1/evaluate/flags", "{").Is(http.StatusBadRequest).JSON("errorCode").String())

	user.Get("/tickets").Is(http.StatusNotFound)
	assert.Contains(t, token.Get("/metrics").Body, `stile_gate_refusals_total{capability="tickets",reason="disabled"} 1`)
	restored := token.JSON(http.MethodDelete, "/api/admin/policy", nil).Is(http.StatusOK)
	assert.Equal(t, "enabled entitled", restored.JSON("capabilities.tickets").String()+" "+restored.JSON("audiences.relay").String())
}

func TestTheStatusPageTellsOfAnOutage(t *testing.T) {
	s := handlertest.New(t)
	assert.Contains(t, s.Anonymous().Get("/status").Is(http.StatusOK).Text("main"), "The service is up.")
	s.Database.Exec(t, "ALTER TABLE revisions RENAME TO away")
	s.Anonymous().Get("/readyz").Is(http.StatusServiceUnavailable)
	assert.Contains(t, s.Anonymous().Get("/status").Is(http.StatusServiceUnavailable).Text("main"), "not available")
	s.Anonymous().Get("/healthz").Is(http.StatusOK)
}
