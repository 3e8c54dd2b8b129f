package admin_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
)

const plainChannel = `{"name":"A","kind":"openai","base_url":"http://127.0.0.1:1","keys":["k"],"models":["m"]}`

func TestChannelAPIsThroughTheAPI(t *testing.T) {
	s := handlertest.New(t)
	id := s.Token().Create("/api/admin/channels", plainChannel)
	path := fmt.Sprintf("/api/admin/channels/%d", id)
	for _, step := range []struct {
		change string
		status int
		apis   string
	}{
		{`{}`, 200, `["chat","responses"]`},
		{`{"apis":["responses","responses"]}`, 200, `["responses"]`},
		{`{"name":"B"}`, 200, `["responses"]`},
		{`{"apis":[]}`, 400, `["responses"]`},
		{`{"apis":["messages"]}`, 400, `["responses"]`},
		{`{"kind":"gemini","apis":["chat"]}`, 400, `["responses"]`},
		{`{"kind":"gemini"}`, 200, ``},
		{`{"kind":"openai"}`, 200, `["chat","responses"]`},
		{`{"apis":["chat"]}`, 200, `["chat"]`},
	} {
		reply := s.Token().JSON(http.MethodPatch, path, step.change).Is(step.status)
		if step.status != http.StatusOK {
			assert.Equal(t, "apis", reply.JSON("error.details.field").Str)
		}
		assert.Equal(t, step.apis, s.Token().Get(path).JSON("apis").Raw, step.change)
	}
	stored, err := s.Channels.Get(t.Context(), id)
	require.NoError(t, err)
	for api, speaks := range map[string]bool{"chat": true, "responses": false, "embeddings": true} {
		assert.Equal(t, speaks, stored.Speaks(api), api)
	}
	assert.Contains(t, s.Root().Get("/admin/audit").Text("table"), "apis")
}

func TestChannelAPIsThroughTheForm(t *testing.T) {
	s := handlertest.New(t)
	path := fmt.Sprintf("/admin/channels/%d", s.Token().Create("/api/admin/channels", plainChannel))
	save := func(pairs ...string) *handlertest.Reply {
		return s.Root().HX().Post(path, append(pairs, "models", "m", "has_apis", "true")...)
	}
	assert.Equal(t, 2, s.Root().Get(path).Find("[name=apis][checked]").Length())
	assert.Equal(t, "apis", save("kind", "openai").FaultField())

	save("kind", "openai", "apis", "chat").Done()
	ticked := s.Root().Get(path).Find("[name=apis][checked]")
	assert.Equal(t, 1, ticked.Length())
	assert.Equal(t, "chat", ticked.AttrOr("value", ""))
	assert.Contains(t, s.Root().Get("/admin/channels").Text("table"), "Chat Completions only")

	// Without scripts the boxes are sent for any kind.
	save("kind", "gemini", "apis", "chat").Done()
	assert.Contains(t, s.Root().Get(path).Text("#channel-address"), "/v1beta/models/MODEL:generateContent")
}
