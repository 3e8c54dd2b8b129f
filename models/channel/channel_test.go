package channel_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// add stores a channel that serves the model "m". Nothing dials its address.
func add(t *testing.T, w *modeltest.World, name string, input channel.Input, keys ...string) int64 {
	input.Name, input.Kind, input.BaseURL, input.Models, input.Keys = &name, new(channel.OpenAI), new("http://127.0.0.1/"+name), &[]string{"m"}, &keys
	created, err := w.Channels.Create(t.Context(), input)
	require.NoError(t, err)
	return created.ID
}

func candidates(t *testing.T, w *modeltest.World) []channel.Candidate {
	catalog, err := w.Channels.Catalog(t.Context())
	require.NoError(t, err)
	return catalog.Candidates("m")
}

func TestBaseURLsAsPeopleTypeThem(t *testing.T) {
	w := modeltest.New(t)
	id := add(t, w, "a", channel.Input{}, "k")
	for typed, root := range map[string]string{
		"http://127.0.0.1:9": "/v1", " http://127.0.0.1:9/v1/ ": "/v1", "http://127.0.0.1:9/v1/chat/completions": "/v1",
		"http://127.0.0.1:9/anthropic": "/anthropic/v1", "http://127.0.0.1:9/api/paas/v4": "/api/paas/v4", "http://127.0.0.1:9/v1beta/openai/": "/v1beta/openai",
	} {
		saved, err := w.Channels.Update(t.Context(), id, channel.Input{BaseURL: &typed})
		require.NoError(t, err)
		require.Equal(t, "http://127.0.0.1:9"+root, saved.Root())
	}
	for typed, reason := range map[string]string{"http://10.1.2.3": "STILE_ALLOW_PRIVATE", "ftp://127.0.0.1": "https://", channel.EchoURL: "test mode"} {
		_, err := w.Channels.Update(t.Context(), id, channel.Input{BaseURL: &typed})
		require.ErrorContains(t, err, reason)
		require.Equal(t, "base_url", fault.From(err).Field)
	}
}

func TestModelMapsAsPeopleTypeThem(t *testing.T) {
	for _, typed := range []string{"a = b\r\nc=d\n", "a -> b, c => d", `{"a": "b", "c": "d"}`} {
		mapping, err := channel.ParseModelMap(typed)
		require.NoError(t, err)
		require.Equal(t, map[string]string{"a": "b", "c": "d"}, mapping)
	}
	_, err := channel.ParseModelMap("a b")
	require.ErrorContains(t, err, "served name = upstream name")
}

func TestARouteUsesItsGroupsInOrderAndNoOtherChannel(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		low, high := add(t, w, "low", channel.Input{}, "k"), add(t, w, "high", channel.Input{Priority: new(int64(9))}, "k")
		add(t, w, "outside", channel.Input{Promotion: new(true)}, "k")
		order := func() (names []string) {
			for _, candidate := range w.Scheduler.Order(channel.Demand{Candidates: candidates(t, w)}) {
				names = append(names, candidate.Name)
			}
			return names
		}
		require.Equal(t, []string{"outside", "high", "low"}, order())
		var groups []int64
		for _, id := range []int64{low, high} {
			group, err := w.Channels.CreateGroup(t.Context(), channel.GroupInput{Name: new(string(rune('a' + len(groups)))), ChannelIDs: &[]int64{id}})
			require.NoError(t, err)
			groups = append(groups, group.ID)
		}
		route, err := w.Channels.CreateRoute(t.Context(), channel.RouteInput{Pattern: new("m*"), GroupIDs: &groups})
		require.NoError(t, err)
		require.Equal(t, []string{"low", "high"}, order())
		require.True(t, fault.Is(w.Channels.DeleteGroup(t.Context(), groups[0]), fault.CodeConflict))

		require.NoError(t, w.Channels.Delete(t.Context(), low))
		emptied, err := w.Channels.GetGroup(t.Context(), groups[0])
		require.NoError(t, err)
		require.Empty(t, emptied.ChannelIDs)
		require.Equal(t, []string{"high"}, order())
		require.NoError(t, w.Channels.DeleteRoute(t.Context(), route.ID))
		require.Equal(t, []string{"outside", "high"}, order())
	})
}
