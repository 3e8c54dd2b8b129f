package relay

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/tidwall/sjson"
	"golang.org/x/sync/errgroup"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
)

const (
	probeTimeout   = 30 * time.Second
	parallelProbes = 16
	maxListBytes   = 16 << 20
)

// Probe makes one small call under each key of a channel. It is not metered. A key that works ends its cooldown.
// The empty model is the channel's first.
func (r *Relay) Probe(ctx context.Context, channelID int64, model string) ([]channel.Probe, error) {
	upstream, err := r.stores.Channels.Upstream(ctx, channelID)
	if err != nil {
		return nil, err
	}
	if model = cmp.Or(model, upstream.Models[0]); !slices.Contains(upstream.Models, model) {
		return nil, fault.Invalid("model", "The channel does not serve this model.")
	}
	api, body := probeFor(upstream.Kind, upstream.UpstreamModel(model))
	probes := make([]channel.Probe, len(upstream.Credentials))
	var group errgroup.Group
	group.SetLimit(parallelProbes)
	for i := range upstream.Credentials {
		group.Go(func() error {
			credential, started := &upstream.Credentials[i], time.Now()
			_, err := r.ask(ctx, credential, http.MethodPost, api.Path, "", body)
			probes[i] = channel.Probe{KeyNumber: credential.Number, Model: model, Millis: time.Since(started).Milliseconds()}
			if err != nil {
				probes[i].Problem = safeReason(err.Error(), credential)
			} else {
				r.stores.Scheduler.Revive(credential.Ref)
			}
			return nil
		})
	}
	err = group.Wait()
	return probes, err
}

// probeFor sets no output limit for OpenAI, whose models disagree on that field's name.
func probeFor(kind channel.Kind, model string) (*API, []byte) {
	const messages = `"messages":[{"role":"user","content":"Reply with OK."}]`
	api := likelyAPI(kind, model)
	body := map[*API]string{
		ChatCompletions: `{` + messages + `}`, Messages: `{"max_tokens":16,` + messages + `}`,
		Embeddings: `{"input":"OK"}`, Responses: `{"input":"Reply with OK.","store":false}`,
	}[api]
	body, _ = sjson.Set(body, "model", model) // The path and the body are constant.
	return api, []byte(body)
}

// FetchModels asks an upstream for the names of its models.
func (r *Relay) FetchModels(ctx context.Context, credential *channel.Credential) ([]string, error) {
	query := ""
	if credential.Upstream.Kind == channel.Anthropic {
		query = "limit=1000"
	}
	reply, err := r.ask(ctx, credential, http.MethodGet, "/models", query, nil)
	var names []string
	for _, name := range view(reply).Get("data.#.id").Array() {
		names = append(names, name.String())
	}
	if err == nil && len(names) == 0 {
		err = errors.New("the list is empty")
	}
	if err != nil {
		return nil, fault.Invalid("models", "The upstream gave no models: %s", safeReason(err.Error(), credential))
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

func (r *Relay) ask(ctx context.Context, credential *channel.Credential, method, path, query string, body []byte) ([]byte, error) {
	if credential.Upstream.IsEcho() && !r.stores.Channels.OffersEcho() {
		return nil, errors.New("the echo upstream is offered only in test mode")
	}
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	request := newUpstreamRequest(ctx, credential, method, path, query, nil)
	if body != nil {
		request.Body, request.ContentLength = io.NopCloser(bytes.NewReader(body)), int64(len(body))
	}
	response, err := r.transport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	reply, err := readAll(response.Body, response.ContentLength, maxListBytes)
	switch {
	case err != nil:
		return nil, err
	case response.StatusCode/100 == 2 && !isObject(reply):
		return nil, errNotJSON
	case response.StatusCode/100 != 2 || hasError(view(reply)):
		return nil, errors.New(describeStatus(response.StatusCode, reply))
	}
	return reply, nil
}
