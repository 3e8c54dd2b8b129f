package web_test

import (
	"compress/gzip"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/web"
)

type parcel struct {
	Name  string    `json:"name,omitzero"`
	Count int       `json:"count,omitzero"`
	Due   time.Time `json:"due,omitzero"`
	Size  struct {
		Width int `json:"width"`
	} `json:"size,omitzero"`
}

func echoRoute(app *web.App) {
	app.Table.Core(web.PublicAPI, web.AlwaysOpen).Post("/echo", func(c *web.Context) error {
		var read parcel
		if err := c.ReadJSON(&read); err != nil {
			return err
		}
		return c.Reply(http.StatusCreated, read)
	})
}

func TestReadJSONAcceptsWhatProgramsSend(t *testing.T) {
	t.Parallel()
	const whole = `{"name":"水獭","count":2,"due":"2027-03-31T18:00:00Z","size":{"width":3}}`
	run(t, []scenario{
		{name: "every field", ask: "POST /echo", send: headers{"Content-Type": "application/json"}, body: whole,
			status: 201, has: texts{whole + "\n"}, headers: headers{"Content-Type": "application/json"}},
		{name: "curl's default content type", ask: "POST /echo", body: whole, status: 201, has: texts{whole}},
		{name: "empty body", ask: "POST /echo", status: 201, has: texts{"{}"}},
		{name: "only white space", ask: "POST /echo", body: " \r\n", status: 201, has: texts{"{}"}},
		{name: "byte order mark and line end", ask: "POST /echo", body: "\ufeff" + whole + "\r\n",
			status: 201, has: texts{whole}},
	}, echoRoute)
}

func TestReadJSONExplainsWhatItRefuses(t *testing.T) {
	t.Parallel()
	notJSON, long := texts{"The body is not valid JSON"}, strings.Repeat("9", 500)
	run(t, []scenario{
		{name: "unknown field", ask: "POST /echo", body: `{"colour":1}`,
			status: 400, has: texts{"There is no such field.", `"field":"colour"`}},
		{name: "unknown inner field", ask: "POST /echo", body: `{"size":{"depth":1}}`,
			status: 400, has: texts{"There is no such field.", "depth"}},
		{name: "wrong type", ask: "POST /echo", body: `{"count":"2"}`,
			status: 400, has: texts{"cannot be a JSON string", `"field":"count"`}, lacks: texts{"parcel", "Go "}},
		{name: "wrong inner type", ask: "POST /echo", body: `{"size":{"width":true}}`,
			status: 400, has: texts{`"field":"size.width"`}},
		{name: "fraction", ask: "POST /echo", body: `{"count":1.5}`, status: 400, has: texts{`"field":"count"`}},
		{name: "array for an object", ask: "POST /echo", body: `[]`, status: 400, has: texts{"cannot be a JSON array"}},
		{name: "date with no time", ask: "POST /echo", body: `{"due":"2027-03-31"}`,
			status: 400, has: texts{"is not an RFC 3339 time"}, lacks: texts{"2006"}},
		{name: "cut short", ask: "POST /echo", body: `{"name":`, status: 400, has: notJSON},
		{name: "a form", ask: "POST /echo", body: `name=otter`, status: 400, has: notJSON},
		{name: "two values", ask: "POST /echo", body: `{} {}`, status: 400, has: texts{"more follows the value"}},
		{name: "stray brace", ask: "POST /echo", body: `{}}`, status: 400, has: texts{"more follows the value"}},
		{name: "long field is clipped", ask: "POST /echo", body: `{"` + long + `":1}`,
			status: 400, lacks: texts{long[:100]}},
		{name: "long number is clipped", ask: "POST /echo", body: `{"count":` + long + `}`,
			status: 400, lacks: texts{long[:100]}},
		{name: "long time is clipped", ask: "POST /echo", body: `{"due":"` + long + `"}`,
			status: 400, lacks: texts{long[:100]}},
	}, echoRoute)
}

func TestReplyCompressesOnlyALongBodyForThoseWhoAsk(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", echoRoute)
	long := `{"name":"` + strings.Repeat("x", 2000) + `"}`
	asksForGzip := s.Anonymous().With("Accept-Encoding", "br, gzip")

	short := asksForGzip.JSON(http.MethodPost, "/echo", `{}`)
	assert.Empty(t, short.Header.Get("Content-Encoding"))

	plain := s.Anonymous().JSON(http.MethodPost, "/echo", long)
	assert.Equal(t, long+"\n", plain.Body)
	assert.Equal(t, "Accept-Encoding", plain.Header.Get("Vary"))

	packed := asksForGzip.JSON(http.MethodPost, "/echo", long)
	assert.Equal(t, "gzip", packed.Header.Get("Content-Encoding"))
	assert.Equal(t, strconv.Itoa(len(packed.Body)), packed.Header.Get("Content-Length"))
	reader, err := gzip.NewReader(strings.NewReader(packed.Body))
	require.NoError(t, err)
	unpacked, err := io.ReadAll(reader)
	require.NoError(t, err)
	assert.Equal(t, plain.Body, string(unpacked))
}
