package relay_test

import (
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/relay"
)

func formSentTo(t *testing.T, u *upstream) *multipart.Form {
	request, body := u.last()
	_, parameters, err := mime.ParseMediaType(request.Header.Get("Content-Type"))
	require.NoError(t, err)
	form, err := multipart.NewReader(strings.NewReader(body), parameters["boundary"]).ReadForm(relay.MaxBodyBytes)
	require.NoError(t, err)
	return form
}

func TestJobsThatAnUpstreamMightReadOtherwiseAreRefused(t *testing.T) {
	r := newRig(t)
	r.priceJobs(byCall)
	u := r.serveJobs(ok(oneImage))
	cutShort := hearing()
	cutShort.body = strings.TrimSuffix(cutShort.body, "\r\n--B--\r\n")
	for name, row := range map[string]struct {
		call  job
		words string
	}{
		"two models":          {hearing(field("model", "m")), "given twice"},
		"another case":        {hearing(field("Model", "m")), "given twice"},
		"only another case":   {editing(field("N", "9")), `Write this field as "n"`},
		"a list of models":    {hearing(field("model[]", "m")), `Write this field as "model"`},
		"a model within":      {hearing(field("model.name", "m")), `Write this field as "model"`},
		"a name in brackets":  {hearing(field("[model]", "m")), "cannot name a part"},
		"a name with a space": {hearing(field(" model", "m")), "cannot name a part"},
		"a name in percents":  {hearing(field("mod%65l", "m")), "cannot name a part"},
		"an RFC 2231 name":    {hearing("name*=UTF-8''mod%65l\r\n\r\nm"), "given twice"},
		"a name in pieces":    {hearing("name*0=mo; name*1=del\r\n\r\nm"), "given twice"},
		"two names":           {hearing("name=\"a\"; name=\"model\"\r\n\r\nm"), "one name"},
		"two dispositions":    {hearing("name=a\r\nContent-Disposition: form-data; name=model\r\n\r\nm"), "one name"},
		"a model in a file":   {hearing("name=\"model\"; filename=\"\"\r\n\r\nm"), "given twice"},
		"a count in a file":   {editing("name=\"n\"; filename=\"n.txt\"\r\n\r\n9"), "not as a file"},
		"a transfer encoding": {
			editing("name=n\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n=39"), "encoding",
		},
		"a count with a zero":  {editing(field("n", "010")), "plain digits"},
		"a count with a power": {editing(field("n", "1e1")), "plain digits"},
		"a stream by number":   {hearing(field("stream", "1")), "true or false"},
		"an unknown format":    {hearing(field("response_format", "TEXT")), "Use json"},
		"no model":             {formJob(transcriptionsPath, filePart), "model: This is required"},
		"a recording as text":  {formJob(transcriptionsPath, field("model", "j"), field("file", "a")), "as a file"},
		"a form cut short":     {cutShort, "not valid multipart"},
		"no boundary": {
			job{transcriptionsPath, "multipart/form-data", hearing().body}, "not valid multipart",
		},
		"too many parts": {
			hearing(slices.Repeat([]string{field("keywords[]", "a")}, 999)...), "at most 1000 parts",
		},
		"JSON for a form":      {jsonJob(transcriptionsPath, `"file":"a"`), "takes a form"},
		"a form for JSON":      {formJob(imagesPath, field("model", "j")), "takes JSON"},
		"two models in JSON":   {drawing(`,"MODEL":"m"`), "given twice"},
		"a count as text":      {drawing(`,"n":"9"`), "JSON number"},
		"too many images":      {drawing(`,"n":11`), "at most 10 images"},
		"a stream of two":      {drawing(`,"n":2,"stream":true`), "first image"},
		"a size in other case": {drawing(`,"Size":"4096x4096"`), `Write this field as "size"`},
		"speech of a list":     {jsonJob(speechPath, `"input":["a"]`), "JSON string"},
		"speech of nothing":    {jsonJob(speechPath, `"input":""`), "input: This is required"},
		"no documents":         {jsonJob(rerankPath, `"query":"a","documents":[]`), "at least one"},
		"an empty moderation":  {job{moderationsPath, "application/json", "{}"}, "input: This is required"},
	} {
		require.Contains(t, r.do(row.call).Is(400).JSON("error.message").Str, row.words, name)
	}
	r.do(hearing(field("prompt", strings.Repeat("a", relay.MaxBodyBytes)))).Is(413)
	r.restrict(apikey.Input{Models: &[]string{"m"}})
	r.do(hearing()).Is(403)
	r.do(drawing("")).Is(403)
	require.Zero(t, u.calls())
	require.Empty(t, r.events())
}

func TestAFormGoesUpstreamAsStileReadIt(t *testing.T) {
	r := newRig(t)
	r.priceJobs(byCall)
	first := r.serveJobs(replies(http.StatusInternalServerError, ""))
	second := r.serveJobs(ok(`{"text":"a"}`))
	for _, u := range []*upstream{first, second} {
		r.edit(u, channel.Input{
			ModelMap: &map[string]string{"j": "upstream/j"}, BodyDrop: &[]string{"user"},
			BodySet: &channel.BodyValues{"temperature": []byte("0.2"), "chunking.type": []byte(`"vad"`)},
		})
	}
	// A lax parser would find a second model in the recording, and in its name.
	recording := "\x00\xff\n--B\nContent-Disposition: form-data; name=\"model\"\n\nm"
	call := formJob(transcriptionsPath+"?model=m&n=9",
		"name=model\r\nContent-Type: text/plain; charset=utf-16\r\n\r\nj", field("User", "ann"),
		field("include[]", "a"), field("include[]", "b"), field("temperature", "1"),
		`name="file"; filename="a\"; name=\"model.mp3"`+"\r\nContent-Type: audio/mpeg\r\n\r\n"+recording)
	call.body += "--B\r\nContent-Disposition: form-data; name=\"model\"\r\n\r\nm\r\n--B--"
	r.do(call).Is(200)

	request, body := second.last()
	_, firstBody := first.last()
	require.Equal(t, firstBody, body, "a failover sends the same bytes")
	require.Empty(t, request.URL.RawQuery)
	require.NotContains(t, request.Header.Get("Content-Type")+";", "boundary=B;")
	require.NotContains(t, body, "utf-16")
	sent := formSentTo(t, second)
	require.Equal(t, map[string][]string{
		"model": {"upstream/j"}, "include[]": {"a", "b"}, "temperature": {"0.2"}, "chunking[type]": {"vad"},
	}, sent.Value)
	file := sent.File["file"][0]
	require.Equal(t, "a__ name__model.mp3", file.Filename)
	require.Equal(t, "audio/mpeg", file.Header.Get("Content-Type"))
	opened, err := file.Open()
	require.NoError(t, err)
	content, err := io.ReadAll(opened)
	require.NoError(t, err)
	require.Equal(t, recording, string(content))
}

func TestAJobInJSONGetsOnlyTheChannelsChanges(t *testing.T) {
	r := newRig(t)
	r.priceJobs(byCall)
	r.price("omni-moderation-latest", 0, 0)
	u := r.serveJobs(inTurn(ok(oneImage), ok(`{"results":[]}`)))
	r.edit(u, channel.Input{Models: &[]string{"j", "omni-moderation-latest"}, ModelMap: &map[string]string{"j": "k"}})
	r.post(imagesPath+"?model=m", `{ "model": "j", "background":"transparent" }`).Is(200)
	request, body := u.last()
	require.Equal(t, imagesPath, request.URL.RequestURI())
	require.Equal(t, `{ "model": "k", "background":"transparent" }`, body)

	r.post(moderationsPath, `{"input":"a"}`).Is(200)
	_, body = u.last()
	require.Equal(t, `{"input":"a","model":"omni-moderation-latest"}`, body)
}

func TestAJobIsNotTranslated(t *testing.T) {
	r := newRig(t)
	r.serve(messagesPath, ok(oneImage))
	require.Contains(t, r.post(imagesPath, plain).Is(404).Body, "needs a channel of its own API")
}
