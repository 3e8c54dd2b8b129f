package relay_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
)

func newExtrasRig(t *testing.T) (*rig, *upstream) {
	r := newRig(t)
	u := r.serve(chatPath, replies(200, chatReply))
	r.edit(u, channel.Input{Models: &[]string{"m", "dear", "cheap", "alias", "unpriced"}, ModelMap: &map[string]string{"alias": "cheap"}})
	r.price("dear", 3*money.Dollar, 75*money.Dollar)
	r.price("cheap", money.Cent, money.Cent)
	r.price("alias", money.Cent, money.Cent)
	return r, u
}

var waysToNameDear = []string{
	`"models":["m","dear"]`,
	`"fallbacks":["dear"]`,
	`"fallbacks":[{"model":"dear"}]`,
	`"fallbacks":[{"model":"m","MODEL":"dear"}]`,
	`"fallbacks":[{"m":["dear"]}]`,
	`"context_window_fallbacks":["dear"]`,
	`"tools":[{"name":"a"},{"type":"advisor_20260301","model":"d\u0065ar"}]`,
	`"input":[{"type":"additional_tools","tools":[{"model":"dear"}]}]`,
}

func TestAKeyForOneModelReachesNoOtherThroughTheBody(t *testing.T) {
	r, u := newExtrasRig(t)
	r.restrict(apikey.Input{Models: &[]string{"m"}})
	for _, field := range waysToNameDear {
		requireShape(t, chatPath, r.post(chatPath, `{"model":"m",`+field+`}`).Is(403), `may not call "dear"`)
	}
	r.post(chatPath, `{"model":"m","models":["cheap"]}`).Is(403)
	require.Zero(t, u.calls())
	r.post(chatPath, `{"model":"m","models":["m"]}`).Is(200)
}

func TestWhatCostsMoreThanTheModelsPriceIsRefused(t *testing.T) {
	r, u := newExtrasRig(t)
	for _, field := range waysToNameDear {
		requireShape(t, chatPath, r.post(chatPath, `{"model":"m",`+field+`}`).Is(400), `"dear" cannot be used`)
	}
	for field, message := range map[string]string{
		`"service_tier":"priority"`:                  `service_tier: "priority" costs more`,
		`"service_tier":"Fast"`:                      `"Fast" costs more`,
		`"Service_Tier":"priority"`:                  `as "service_tier"`,
		`"speed":"fast"`:                             `speed: "fast" costs more`,
		`"inference_geo":"us"`:                       `"us" costs more`,
		`"fallbacks":[{"model":"m","speed":"fast"}]`: `fallbacks: "fast" costs more`,
		`"tools":[{"type":"image_generation"}]`:      `"image_generation" costs more`,
		`"tools":[{"type":"code_interpreter"}]`:      `"code_interpreter" costs more`,
		`"fallbacks":"default"`:                      `"default" cannot be used`,
		`"models":["unpriced"]`:                      `"unpriced" cannot be used`,
		`"models":["alias"]`:                         `"alias" cannot be used`,
	} {
		requireShape(t, chatPath, r.post(chatPath, `{"model":"m",`+field+`}`).Is(400), message)
	}
	require.Zero(t, u.calls())
	require.Empty(t, r.events())
}

func TestWhatTheModelsPriceCoversPasses(t *testing.T) {
	r, _ := newExtrasRig(t)
	for _, field := range []string{
		`"service_tier":"auto"`, `"service_tier":"flex"`, `"service_tier":null`, `"speed":"standard"`,
		`"models":["cheap"]`, `"models":[]`, `"fallbacks":[{"model":"cheap","thinking":{"type":"adaptive"}}]`,
		`"tools":[{"type":"web_search"},{"name":"f","input_schema":{"properties":{"model":{"const":"dear"}}}}]`,
	} {
		r.post(chatPath, `{"model":"m",`+field+`}`).Is(200)
	}
}

func TestAnExtraThatEveryChannelDropsIsServed(t *testing.T) {
	const body = `{"model":"m","service_tier":"priority"}`
	r, u := newExtrasRig(t)
	r.edit(u, channel.Input{BodyDrop: &[]string{"service_tier"}})
	r.post(chatPath, body).Is(200)
	_, sent := u.last()
	require.JSONEq(t, plain, sent)
	r.serve(chatPath, replies(200, chatReply))
	r.post(chatPath, body).Is(400)
}
