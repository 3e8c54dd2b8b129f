package profile

import "encoding/base64"

// Client is an app that imports a subscription from a link of its own scheme.
type Client struct {
	Name, Link string
}

// URL gives a user's subscription link.
func URL(baseURL, token string) string { return baseURL + "/api/sub/" + token }

// In gives a subscription link that asks for one format.
func (f Format) In(subscriptionURL string) string { return subscriptionURL + "?format=" + string(f) }

// Clients gives one-click import links for a subscription.
func Clients(subscriptionURL, title string) []Client {
	name, clash := Escape(title), Escape(Clash.In(subscriptionURL))
	return []Client{
		{"Clash / mihomo", "clash://install-config?url=" + clash + "&name=" + name},
		{"Stash", "stash://install-config?url=" + clash + "&name=" + name},
		{"sing-box", "sing-box://import-remote-profile?url=" + Escape(SingBox.In(subscriptionURL)) + "#" + name},
		{"Shadowrocket", "shadowrocket://add/sub://" + base64.StdEncoding.EncodeToString([]byte(subscriptionURL)) + "?remark=" + name},
		{"v2rayNG", "v2rayng://install-sub?url=" + Escape(subscriptionURL) + "#" + name},
		{"Hiddify", "hiddify://import/" + subscriptionURL + "#" + name},
	}
}
