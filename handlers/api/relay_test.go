package api_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

func TestTheRelaysCollections(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		upstream, admin, user := s.ServeEcho(), s.Token(), s.AddUser(t, "ann")
		served := admin.Get("/api/admin/channels").JSON("items.0.id").Raw
		group := admin.Create("/api/admin/channel-groups", `{"name":"kept"}`)
		for _, row := range []struct{ path, body, change, bad string }{
			{"/channels", `{"name":"c","kind":"openai","base_url":"` + upstream + `/v1","keys":["k"],"models":["m"],"model_map":{"m":"n"},"rpm":5}`, `{"rpm":0}`, `{"kind":"telegraph"}`},
			{"/channel-groups", `{"name":"g","channel_ids":[` + served + `]}`, `{"channel_ids":[]}`, `{"channel_ids":[999999]}`},
			{"/model-routes", fmt.Sprintf(`{"pattern":"m*","group_ids":[%d]}`, group), `{"pattern":"n*"}`, `{"group_ids":[]}`},
			{"/prices", `{"pattern":"m","input_usd_micros":0,"output_usd_micros":2,"cache_read_usd_micros":1}`, `{"cache_read_usd_micros":null}`, `{"input_usd_micros":-1}`},
			{fmt.Sprintf("/users/%d/tokens", user.ID), `{"name":"k","addresses":["10.0.0.0/8"],"spend_cap_usd_micros":5}`, `{"spend_cap_usd_micros":null}`, `{"addresses":["home"]}`},
		} {
			audited, err := db.Count[audit.Event](s.DB.Read(t.Context()))
			require.NoError(t, err)
			path := "/api/admin" + row.path
			id := admin.Create(path, row.body)
			one := fmt.Sprint(path, "/", id)
			require.Equal(t, id, admin.Get(path+"?limit=1").Is(200).JSON("items.0.id").Int())
			require.Equal(t, gjson.Get(row.bad, "@keys.0").Str, admin.JSON(http.MethodPatch, one, row.bad).Is(400).FaultField())
			require.Equal(t, "colour", admin.JSON(http.MethodPatch, one, `{"colour":1}`).Is(400).FaultField())
			admin.JSON(http.MethodPatch, one, row.change).Is(200)
			stored, field := admin.Get(one).Is(200), gjson.Get(row.change, "@keys.0").Str
			require.Equal(t, gjson.Get(row.change, field).Raw, stored.JSON(field).Raw)
			require.False(t, stored.JSON("key").Exists() || stored.JSON("keys").Exists())
			admin.JSON(http.MethodDelete, one, nil).Is(204)
			admin.Get(one).Is(404)
			after, err := db.Count[audit.Event](s.DB.Read(t.Context()))
			require.NoError(t, err)
			require.Equal(t, audited+3, after, row.path)
		}
		require.Equal(t, `[""]`, admin.JSON(http.MethodPost, "/api/admin/channels/"+served+"/test", nil).Is(200).JSON("items.#.problem").Raw)
	})
}

func TestBalanceChangesAreSigned(t *testing.T) {
	s := handlertest.New(t)
	admin, path := s.Token(), fmt.Sprintf("/api/admin/users/%d/balance", s.AddUser(t, "ann").ID)
	admin.JSON(http.MethodPost, path, `{"usd_micros":500,"reason":"gift"}`).Is(200)
	require.JSONEq(t, `{"balance_usd_micros":-200}`, admin.JSON(http.MethodPost, path, `{"usd_micros":-700,"reason":"mistake"}`).Is(200).Body)
	for _, body := range []string{`{"usd_micros":0,"reason":"r"}`, `{"usd_micros":1.5,"reason":"r"}`, `{"usd_micros":9223372036854775807,"reason":"r"}`} {
		require.Equal(t, "usd_micros", admin.JSON(http.MethodPost, path, body).Is(400).FaultField())
	}
	require.Equal(t, int64(-200), admin.Get(path).JSON("balance_usd_micros").Int())
	admin.JSON(http.MethodPost, "/api/admin/users/99/balance", `{"usd_micros":1,"reason":"r"}`).Is(404)
	admin.JSON(http.MethodPost, "/api/admin/users/99/tokens", `{"name":"k"}`).Is(404)
	s.RequireSoundBooks(t)
}
