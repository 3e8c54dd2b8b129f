package channel

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/price"
)

const (
	maxKeys      = 500
	maxKeyLength = 4096
	maxModels    = 2000
	maxPriority  = 1_000_000
	maxRPM       = 1_000_000
)

// Input creates or changes a channel. What is left out stays as it is.
type Input struct {
	Name      *string            `json:"name"`
	Kind      *Kind              `json:"kind"`
	APIs      *[]string          `json:"apis"`
	BaseURL   *string            `json:"base_url"`
	Keys      *[]string          `json:"keys"`
	Models    *[]string          `json:"models"`
	ModelMap  *map[string]string `json:"model_map"`
	Priority  *int64             `json:"priority"`
	Promotion *bool              `json:"promotion"`
	RPM       *int               `json:"rpm"`
	Status    *Status            `json:"status"`
	Version   *int64             `json:"version"`

	ExactURL *bool `json:"exact_url"`
	Auth     *Auth `json:"auth"`
	// Headers, BodySet and BodyDrop each replace all that is stored.
	Headers  *map[string]string `json:"headers"`
	BodySet  *BodyValues        `json:"body_set"`
	BodyDrop *[]string          `json:"body_drop"`
	// ProxyURL is empty for no proxy.
	ProxyURL *string `json:"proxy_url"`

	CostPercent check.Nullable[int64] `json:"cost_percent"`
	CostBasis   *CostBasis            `json:"cost_basis"`
}

// checkHosts puts the upstream and the proxy to the guard.
// It may look names up, so it runs before a transaction where it can.
func (s *Store) checkHosts(ctx context.Context, in Input) error {
	if in.BaseURL != nil {
		if err := s.checkUpstreamHost(ctx, *in.BaseURL); err != nil {
			return err
		}
	}
	if in.ProxyURL == nil {
		return nil
	}
	proxy, err := parseProxy(*in.ProxyURL)
	if err != nil || proxy == nil {
		return err
	}
	return fault.Blame("proxy_url", s.guard.CheckHost(ctx, proxy.Hostname()))
}

func (s *Store) checkUpstreamHost(ctx context.Context, baseURL string) error {
	typed, err := parseAddress(baseURL)
	if err != nil {
		return err
	}
	if typed.base != EchoURL {
		return fault.Blame("base_url", s.guard.CheckHost(ctx, typed.host))
	}
	if !s.OffersEcho() {
		return fault.Invalid("base_url", "The echo upstream is offered only in test mode.")
	}
	return nil
}

func (s *Store) apply(in Input, channel *Channel) error {
	check.Assign(&channel.Name, in.Name)
	if err := check.Name("name", &channel.Name, 80); err != nil {
		return err
	}
	if err := s.applyConnection(in, channel); err != nil {
		return err
	}
	if err := applyAPIs(in.APIs, channel); err != nil {
		return err
	}
	if err := applyCost(in, channel); err != nil {
		return err
	}
	check.Assign(&channel.Models, in.Models)
	check.Assign(&channel.ModelMap, in.ModelMap)
	check.Assign(&channel.Priority, in.Priority)
	check.Assign(&channel.Promotion, in.Promotion)
	check.Assign(&channel.RPM, in.RPM)
	check.Assign(&channel.Status, in.Status)
	return cmp.Or(
		checkModels(channel),
		checkModelMap(channel),
		checkModelsFitPath(channel),
		checkVendorFields(channel),
		check.Between("priority", channel.Priority, -maxPriority, maxPriority),
		check.Between("rpm", channel.RPM, 0, maxRPM),
		check.OneOf("status", &channel.Status, Active, Disabled),
	)
}

// applyConnection settles all that goes into a request to the upstream.
func (s *Store) applyConnection(in Input, channel *Channel) error {
	hidden, err := s.openExtras(*channel)
	if err != nil {
		return err
	}
	if err := applyAddress(in, channel, &hidden); err != nil {
		return err
	}
	if err := s.sealKeys(in.Keys, channel); err != nil {
		return err
	}
	if err := applyAuth(in.Auth, channel); err != nil {
		return err
	}
	if err := applyHeaders(in.Headers, channel, &hidden); err != nil {
		return err
	}
	if err := applyBody(in, channel); err != nil {
		return err
	}
	if err := applyProxy(in.ProxyURL, channel, &hidden); err != nil {
		return err
	}
	return s.sealExtras(hidden, channel)
}

func (s *Store) sealKeys(given *[]string, channel *Channel) error {
	if given == nil && channel.KeyCount > 0 {
		return nil
	}
	keys, err := cleanKeys(*cmp.Or(given, new([]string)))
	if err != nil {
		return err
	}
	encoded, err := json.Marshal(keys)
	channel.SealedKeys, channel.KeyCount = s.box.Seal(string(encoded)), len(keys)
	return err
}

func cleanKeys(keys []string) ([]string, error) {
	if err := check.List("keys", &keys, maxKeys, maxKeyLength); err != nil {
		return nil, err
	}
	if len(keys) == 0 {
		return nil, fault.Invalid("keys", "Enter at least one key. If the upstream needs none, any text will do.")
	}
	return keys, nil
}

func (s *Store) openKeys(channel Channel) ([]string, error) {
	encoded, err := s.box.Open(channel.SealedKeys)
	if err != nil {
		return nil, err
	}
	var keys []string
	err = json.Unmarshal([]byte(encoded), &keys)
	return keys, err
}

func checkModels(channel *Channel) error {
	if err := check.List("models", &channel.Models, maxModels, price.MaxModelLength); err != nil {
		return err
	}
	if len(channel.Models) == 0 {
		return fault.Invalid("models", "Enter at least one model.")
	}
	return nil
}

func checkModelMap(channel *Channel) error {
	if len(channel.ModelMap) > maxModels {
		return fault.Invalid("model_map", "List at most %d.", maxModels)
	}
	clean := make(map[string]string, len(channel.ModelMap))
	for from, to := range channel.ModelMap {
		if err := cmp.Or(check.Name("model_map", &from, price.MaxModelLength), check.Name("model_map", &to, price.MaxModelLength)); err != nil {
			return err
		}
		clean[from] = to
	}
	channel.ModelMap = clean
	return nil
}

// ParseModelMap reads lines of "served = upstream", or a JSON object.
func ParseModelMap(text string) (map[string]string, error) {
	mapping := map[string]string{}
	if json.Unmarshal([]byte(text), &mapping) == nil {
		return mapping, nil
	}
	for _, line := range check.Split(strings.NewReplacer("=>", "=", "->", "=", "→", "=").Replace(text)) {
		from, to, found := strings.Cut(line, "=")
		if found {
			mapping[strings.TrimSpace(from)] = strings.TrimSpace(to)
		} else if strings.TrimSpace(line) != "" {
			return nil, fault.Invalid("model_map", "Write %q as: served name = upstream name.", check.Clip(strings.TrimSpace(line), 60))
		}
	}
	return mapping, nil
}
