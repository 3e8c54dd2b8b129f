package channel_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/modeltest"
)

// nowhere is an address that nothing dials.
const nowhere = "http://127.0.0.1:9"

func TestExactURLFollowsEditsOfTheBaseURL(t *testing.T) {
	w := modeltest.New(t)
	id := add(t, w, "a", channel.Input{}, "k")
	for _, step := range []struct {
		typed string
		exact *bool
		root  string
	}{
		{"/v1/chat/completions/", nil, "/v1"},
		{"/anthropic", nil, "/anthropic/v1"},
		{"/v2/one/responses", nil, "/v2/one"},
		{"/v2/two/", nil, "/v2/two"},
		{"/v2/three/embeddings", new(false), "/v2/three/v1"},
		{"/messages", nil, ""},
		{"/openai/v1?api-version=preview", new(false), "/openai/v1"},
		{"/a%2Fb/mymessages", nil, "/a%2Fb/mymessages/v1"},
	} {
		input := channel.Input{BaseURL: new(nowhere + step.typed), ExactURL: step.exact}
		saved, err := w.Channels.Update(t.Context(), id, input)
		require.NoError(t, err)
		assert.Equal(t, nowhere+step.root, saved.Root(), step.typed)
	}
}

func TestEveryPresetIsUsedAsItIsWritten(t *testing.T) {
	w := modeltest.New(t)
	for _, preset := range channel.Presets {
		filled := strings.ReplaceAll(preset.BaseURL, "{resource}", "mine")
		input := channel.Input{Kind: &preset.Kind, BaseURL: &filled, Auth: &preset.Auth}
		draft, err := w.Channels.DraftAddress(t.Context(), 0, input)
		require.NoError(t, err, preset.Provider)
		assert.Equal(t, filled, draft.Root())
	}
}

func TestAChannelWithoutSettingsAddsNoWorkToACall(t *testing.T) {
	w := modeltest.New(t)
	upstream, err := w.Channels.Upstream(t.Context(), add(t, w, "a", channel.Input{}, "k"))
	require.NoError(t, err)
	body := [][]byte{[]byte(`{"model":`), []byte(`"m"}`)}
	var header http.Header
	vendors := testing.AllocsPerRun(10, func() { header = upstream.Vendor.UpstreamHeader(nil, "k") })
	ours := testing.AllocsPerRun(10, func() {
		header = upstream.Credentials[0].RequestHeader(nil)
		body = upstream.RequestBody(body, false)
		upstream.RequestQuery("beta=true")
	})
	assert.Equal(t, vendors, ours)
	assert.Equal(t, "Bearer k", header.Get("Authorization"))
}
