package relay_test

import (
	"context"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

var (
	preview      = named("image_generation.partial_image", `,"b64_json":"aa"`)
	finalImage   = named("image_generation.completed", `,"b64_json":"FINAL","usage":{"output_tokens":1000}`)
	spokenWords  = data(`{"type":"transcript.text.delta","delta":"thirty bytes, or two seconds.."}`)
	spokenEnd    = data(`{"type":"transcript.text.done","text":"FINAL","usage":{"type":"duration","seconds":60}}`)
	longSound    = mp3 + strings.Repeat("\x00", 600)
	imageStream  = drawing(`,"stream":true`)
	spokenStream = hearing(field("stream", "true"))
)

// pausedJob is a job whose upstream waits between the two halves of its reply.
type pausedJob struct {
	rates                   price.Rates
	call                    job
	contentType, head, rest string
	cost                    money.Micros
}

var pausedJobs = map[string]pausedJob{
	"image":      {byTokens, imageStream, "text/event-stream", preview, finalImage, 30_000},
	"transcript": {bySecond, spokenStream, "text/event-stream", spokenWords, spokenEnd, 6000},
	"audio":      {byCharacter, speaking(""), "audio/mpeg", longSound, "FINAL", 9 * 15},
}

// serve adds the upstream. It closes paused after the first half, and goes on once resume is closed.
func (p pausedJob) serve(r *rig, paused chan<- struct{}, resume <-chan struct{}) {
	r.priceJobs(p.rates)
	r.serveJobs(func(w http.ResponseWriter, request *http.Request) {
		answers(p.contentType, p.head)(w, request)
		w.(http.Flusher).Flush()
		close(paused)
		<-resume
		_, _ = io.WriteString(w, p.rest)
	})
}

func (r *rig) openJob(ctx context.Context, baseURL string, call job) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, baseURL+call.path, strings.NewReader(call.body))
	require.NoError(r.t, err)
	request.Header.Set("Authorization", "Bearer "+r.key.Secret)
	request.Header.Set("Content-Type", call.contentType)
	return http.DefaultClient.Do(request)
}

func TestAJobPassesAsItComesAndIsChargedBeforeItEnds(t *testing.T) {
	for name, row := range pausedJobs {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			resume := make(chan struct{})
			row.serve(r, make(chan struct{}), resume)
			response, err := r.openJob(t.Context(), r.Listen(), row.call)
			require.NoError(t, err)
			defer response.Body.Close()
			head := make([]byte, len(row.head))
			_, err = io.ReadFull(response.Body, head)
			close(resume)
			require.NoError(t, err)
			rest, err := io.ReadAll(response.Body)
			require.NoError(t, err)
			require.Equal(t, row.head+row.rest, string(head)+string(rest))
			require.Equal(t, funds-row.cost, r.balance())
		})
	}
}

func TestACallerWhoHangsUpPaysForTheWholeJob(t *testing.T) {
	jobs := map[string]pausedJob{
		"whole image": {
			byImage, drawing(`,"n":2`), "application/json", "", `{"data":[{"url":"a"},{"url":"b"}]}`, 80_000,
		},
	}
	maps.Copy(jobs, pausedJobs)
	for name, row := range jobs {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			paused, noticed := make(chan struct{}), make(chan struct{})
			row.serve(r, paused, noticed)
			site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
				context.AfterFunc(request.Context(), func() { close(noticed) })
				r.App.ServeHTTP(w, request)
			}))
			t.Cleanup(site.Close)
			ctx, hangUp := context.WithCancel(t.Context())
			go func() {
				<-paused
				hangUp()
			}()
			if response, err := r.openJob(ctx, site.URL, row.call); err == nil {
				defer response.Body.Close()
			}
			event := r.only()
			require.Equal(t, ledger.Abandoned, event.Ending)
			require.Equal(t, row.cost, event.Charge)
			require.False(t, event.Estimated)
		})
	}
}

func TestAStreamThatEndsUncountedIsChargedForWhatWentOut(t *testing.T) {
	uncountedImage := named("image_generation.completed", `,"b64_json":"FINAL"`)
	sound := data(`{"type":"speech.audio.delta","audio":"aa"}`)
	for name, row := range map[string]struct {
		rates  price.Rates
		call   job
		events []string
		cost   money.Micros
		words  string
	}{
		"previews by the token": {
			byTokens, imageStream, []string{preview, preview, uncountedImage}, 2*2 + 200*30, "no usage",
		},
		"a preview by the image":    {byImage, imageStream, []string{preview}, 40_000, "broke off"},
		"an image of another shape": {byImage, imageStream, []string{data(oneImage), chatDone}, 40_000, "no usage"},
		"words by the second":       {bySecond, spokenStream, []string{spokenWords, chatDone}, 200, "no usage"},
		"words by the token":        {byTokens, spokenStream, []string{spokenWords}, 34*4 + 8*10, "broke off"},
		"speech by its text": {
			byTokens, speaking(`,"stream_format":"sse"`), []string{sound}, 4*2 + 19*30, "broke off",
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.priceJobs(row.rates)
			r.serveJobs(streams(row.events...))
			spare := r.serveJobs(streams(finalImage))
			body := r.do(row.call).Is(200).Body
			require.NotContains(t, body, "FINAL")
			require.Contains(t, body, row.words)
			event := r.only()
			require.Equal(t, ledger.Broken, event.Ending)
			require.Equal(t, row.cost, event.Charge)
			require.True(t, event.Estimated)
			require.Zero(t, spare.calls())
		})
	}
}

func TestAudioThatBreaksOffDoesNotPassForWhole(t *testing.T) {
	r := newRig(t)
	r.priceJobs(byCharacter)
	r.serveJobs(replies(http.StatusOK, longSound, "Content-Type", "audio/mpeg", "Content-Length", "9000"))
	response, err := r.openJob(t.Context(), r.Listen(), speaking(""))
	require.NoError(t, err)
	defer response.Body.Close()
	_, err = io.ReadAll(response.Body)
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	require.Equal(t, ledger.Broken, r.only().Ending)
}
