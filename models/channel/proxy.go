package channel

import (
	"net/url"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/outbound"
)

// parseProxy gives nil for the empty text, which is no proxy.
func parseProxy(text string) (*url.URL, error) {
	if err := check.Line("proxy_url", &text, maxURLLength); err != nil {
		return nil, err
	}
	if text == "" {
		return nil, nil
	}
	return outbound.ParseProxy("proxy_url", text)
}

func applyProxy(given *string, channel *Channel, hidden *extras) error {
	if given == nil {
		return nil
	}
	proxy, err := parseProxy(*given)
	if err != nil {
		return err
	}
	hidden.ProxyURL, channel.ProxyHost = "", ""
	if proxy != nil {
		hidden.ProxyURL, channel.ProxyHost = proxy.String(), proxy.Host
	}
	return nil
}
