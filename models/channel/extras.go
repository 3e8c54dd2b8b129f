package channel

import (
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

const (
	// queryMask is shown in place of a value of the base URL's query. Sent back, it keeps that value.
	queryMask = "***"
	// publicParameter is the one part of a query that is known to be no secret.
	publicParameter = "api-version"
)

// extras is what a channel keeps secret besides its keys.
type extras struct {
	Headers  map[string]string `json:"headers,omitempty"`
	Query    url.Values        `json:"query,omitempty"`
	ProxyURL string            `json:"proxy_url,omitempty"`
}

func (s *Store) sealExtras(hidden extras, channel *Channel) error {
	encoded, err := json.Marshal(hidden)
	if err != nil {
		return err
	}
	channel.SealedExtras = s.box.Seal(string(encoded))
	return nil
}

func (s *Store) openExtras(channel Channel) (extras, error) {
	var hidden extras
	if channel.SealedExtras == "" {
		return hidden, nil
	}
	encoded, err := s.box.Open(channel.SealedExtras)
	if err != nil {
		return hidden, err
	}
	err = json.Unmarshal([]byte(encoded), &hidden)
	return hidden, err
}

func isSecretParameter(name string, values []string) bool {
	return !strings.EqualFold(name, publicParameter) && strings.Join(values, "") != ""
}

// maskQuery gives a query as it may be shown, with its question mark.
func maskQuery(query url.Values) string {
	if len(query) == 0 {
		return ""
	}
	shown := url.Values{}
	for name, values := range query {
		shown[name] = values
		if isSecretParameter(name, values) {
			shown.Set(name, queryMask)
		}
	}
	return "?" + strings.ReplaceAll(shown.Encode(), url.QueryEscape(queryMask), queryMask)
}

// unmaskQuery puts the stored values where the typed query has a mask.
func unmaskQuery(typed, stored url.Values) (url.Values, error) {
	query := url.Values{}
	for name, values := range typed {
		switch {
		case !slices.Contains(values, queryMask):
			query[name] = values
		case stored.Has(name):
			query[name] = stored[name]
		default:
			return nil, fault.Invalid("base_url", "No value of %q is stored. Enter it in full.", check.Clip(name, 60))
		}
	}
	return query, nil
}

func listSecrets(keys []string, hidden extras, proxy *url.URL) []string {
	secrets := slices.Clone(keys)
	secrets = slices.AppendSeq(secrets, maps.Values(hidden.Headers))
	for name, values := range hidden.Query {
		if !isSecretParameter(name, values) {
			continue
		}
		for _, value := range values {
			secrets = append(secrets, value, url.QueryEscape(value))
		}
	}
	if proxy != nil {
		password, _ := proxy.User.Password()
		secrets = append(secrets, password)
	}
	slices.Sort(secrets)
	return slices.Compact(secrets)
}
