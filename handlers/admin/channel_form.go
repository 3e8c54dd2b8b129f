package admin

import (
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/channel"
)

func channelInput(form *web.Input) channel.Input {
	input := channelAddressInput(form)
	input.Name = form.Given("name")
	input.Models = new(check.Split(form.Text("models")))
	modelMap, err := channel.ParseModelMap(form.Text("model_map"))
	form.Fail(err)
	input.ModelMap = &modelMap
	input.Priority = new(form.Int("priority"))
	input.Promotion = new(form.Bool("promotion"))
	input.RPM = new(int(form.Int("rpm")))
	input.Status = (*channel.Status)(form.Given("status"))
	input.Version = form.Version()
	input.CostBasis = (*channel.CostBasis)(form.Given("cost_basis"))
	if form.Given("cost_percent") != nil {
		input.CostPercent = check.Given(form.OptionalPercent("cost_percent"))
	}
	// Unticked boxes are not sent, so another field says that they were there.
	if form.Bool("has_apis") && channel.Kind(form.Text("kind")) == channel.OpenAI {
		input.APIs = new(form.Values("apis"))
	}
	readChannelBody(form, &input)
	readChannelSecrets(form, &input)
	return input
}

func channelAddressInput(form *web.Input) channel.Input {
	input := channel.Input{
		Kind:    (*channel.Kind)(form.Given("kind")),
		BaseURL: form.Given("base_url"),
		Auth:    (*channel.Auth)(form.Given("auth")),
	}
	// A box that was left unticked does not contradict a pasted endpoint.
	if exact := form.Bool("exact_url"); exact || !channel.IsEndpoint(form.Text("base_url")) {
		input.ExactURL = &exact
	}
	return input
}

func readChannelBody(form *web.Input, input *channel.Input) {
	if text := form.Given("body_set"); text != nil {
		values, err := channel.ParseBodyValues(*text)
		form.Fail(err)
		input.BodySet = &values
	}
	if text := form.Given("body_drop"); text != nil {
		input.BodyDrop = new(channel.ParseBodyPaths(*text))
	}
}

// readChannelSecrets takes an empty field to keep what is stored, since that is never shown.
func readChannelSecrets(form *web.Input, input *channel.Input) {
	isTyped := func(name string) bool { return strings.TrimSpace(form.Text(name)) != "" }
	if isTyped("keys") {
		input.Keys = new(form.List("keys"))
	}
	if isTyped("headers") || form.Bool("remove_headers") {
		headers, err := channel.ParseHeaders(form.Text("headers"))
		form.Fail(err)
		input.Headers = &headers
	}
	if isTyped("proxy_url") || form.Bool("remove_proxy") {
		input.ProxyURL = new(form.Text("proxy_url"))
	}
}
