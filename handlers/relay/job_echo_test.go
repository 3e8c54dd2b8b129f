package relay_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

func TestTheEchoUpstreamAnswersEveryJob(t *testing.T) {
	r := newRig(t)
	r.Channels.AlwaysOfferEcho()
	r.priceJobs(byCall)
	r.edit(r.serveJobs(nil), channel.Input{BaseURL: new(channel.EchoURL), Keys: numberedKeys(1)})
	sorting := jsonJob(rerankPath, `"query":"an otter","documents":["a heron",{"text":"an otter"}],"top_n":1`)
	for call, want := range map[job]string{
		drawing(""):                        `"b64_json":"iVBOR`,
		editing(field("stream", "true")):   "event: image_edit.completed",
		speaking(""):                       "WAVEfmt",
		speaking(`,"stream_format":"sse"`): "speech.audio.done",
		hearing():                          `"text":"a.mp3"`,
		spokenStream:                       "transcript.text.done",
		sorting:                            `"results":[{"index":1,"relevance_score":1}]`,

		hearing(field("prompt", "Hi"), field("response_format", "srt")): "--> 00:00:01,000\nHi\n",
		jsonJob(moderationsPath, `"input":"get flagged"`):               `"flagged":true`,
	} {
		require.Contains(t, r.do(call).Is(200).Body, want)
		require.Equal(t, ledger.Answered, r.events()[0].Ending)
	}
}
