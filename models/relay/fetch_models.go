package relay

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/payload"
	"github.com/stile-console/stile/models/channel"
)

const maxListBytes = 16 << 20

// FetchModels asks an upstream for the names of its models.
func (r *Relay) FetchModels(ctx context.Context, credential *channel.Credential) ([]string, error) {
	names, err := r.fetchModels(ctx, credential)
	if err != nil {
		return nil, fault.Invalid("models", "The upstream gave no models: %s", safeReason(err.Error(), credential))
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

func (r *Relay) fetchModels(ctx context.Context, credential *channel.Credential) ([]string, error) {
	upstream := credential.Upstream
	if r.echoIsOff(upstream) {
		return nil, errEchoIsOff
	}
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	list := dialect.Outgoing{Path: dialect.ModelsPath, Query: upstream.Vendor.Info().ModelsQuery}
	response, err := r.transports.send(upstream, newUpstreamRequest(ctx, credential, http.MethodGet, list, nil))
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := payload.ReadAll(response.Body, response.ContentLength, maxListBytes)
	if err != nil {
		return nil, err
	}
	status := response.StatusCode
	if isSuccess(status) && !jsonbody.IsObject(body) {
		return nil, errNotJSON
	}
	if judge := known.MainDialect(upstream.Kind); !isSuccess(status) || judge.ReportsError(body) {
		return nil, errors.New(describe(status, judge.Judge(status, body)))
	}
	names := upstream.Vendor.ReadModels(body)
	if len(names) == 0 {
		return nil, errors.New("the list is empty")
	}
	return names, nil
}
