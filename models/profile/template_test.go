package profile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"go.yaml.in/yaml/v3"
	"pgregory.net/rapid"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/profile"
	"github.com/stile-console/stile/models/profile/profiletest"
)

const ownClash = `# a private remark
all: &all $entries
common: &common {type: select, proxies: [Auto, *all, DIRECT]}
dns: {nameserver-policy: {z.example: 192.0.2.1, a.example: 192.0.2.2}}
proxies:
proxy-groups:
  - {name: same, <<: *common}
  - name: Auto
    type: url-test
    proxies:
      - $entries # a private remark
rule-providers: {ads: {type: inline, behavior: domain, payload: [ads.example]}}
rules:
  - RULE-SET, ads, REJECT
  - AND,((NETWORK,UDP),(DST-PORT,443)),REJECT
  - IP-CIDR,192.0.2.0/24,Auto,no-resolve
  - MATCH,same
`

const ownSingBox = `{ // a private remark
  "log": {"output": "a // b, ] /* c */ # d"},
  "outbounds": [
    {"type": "selector", "tag": "Main", "outbounds": ["null", "$entries", "direct"], "default": "null"},
    {"type": "urltest", "tag": "null", "outbounds": "$entries"}, /* a private
    remark */
    {"type": "direct", "tag": "direct"},
  ],
  "route": {"final": "Main",},
}
`

var ownTemplates = map[profile.Format]string{profile.Clash: ownClash, profile.SingBox: ownSingBox}

func (s subscriber) save(format profile.Format, text string) (profile.Template, error) {
	return s.Profiles.Templates.Save(s.t.Context(), format, text, nil)
}

func TestATemplateKeepsItsSettingsHoweverItIsPasted(t *testing.T) {
	s := newSubscriber(t, "tokyo.example.com", node.VLESS, node.EndpointInput{})
	for format, text := range ownTemplates {
		builtIn, frame := s.body(format), modeltest.Must(s.Profiles.Templates.Get(t.Context(), format)).Body
		require.True(t, modeltest.Must(s.save(format, text)).Custom)
		own := s.body(format)
		require.NotContains(t, own, "private")
		require.Equal(t, text, modeltest.Must(s.save(format, "\ufeff"+strings.ReplaceAll(text, "\n", "\r\n"))).Body)
		require.Equal(t, own, s.body(format))

		if format == profile.Clash {
			var file struct {
				Groups []struct{ Proxies []string } `yaml:"proxy-groups"`
			}
			require.NoError(t, yaml.Unmarshal([]byte(own), &file))
			require.Equal(t, []string{"Auto", "Tokyo VLESS", "DIRECT"}, file.Groups[0].Proxies)
			require.Contains(t, own, "{z.example: 192.0.2.1, a.example: 192.0.2.2}", "the order matters to mihomo")
			require.NotContains(t, own, "!!merge")
		} else {
			require.JSONEq(t, `["a // b, ] /* c */ # d",[["null","Tokyo VLESS","direct"],["Tokyo VLESS"]]]`,
				gjson.Get(own, "[log.output,outbounds.#.outbounds]").Raw)
		}
		for _, none := range []string{" \r\n", strings.ReplaceAll(frame, "\n", "\r\n")} {
			require.False(t, modeltest.Must(s.save(format, none)).Custom)
			require.Equal(t, builtIn, s.body(format))
		}
	}
}

func TestUnderATemplateTicksAreEntriesAndNamesAreText(t *testing.T) {
	s := newSubscriber(t, "tokyo.example.com", node.VLESS, node.EndpointInput{})
	_, endpoints := s.AddNode(t, "Osaka", node.Protocols...)
	for format, text := range ownTemplates {
		modeltest.Must(s.save(format, text))
	}
	rapid.Check(t, func(t *rapid.T) {
		var ticks []access.Tick
		for i, note := range rapid.SliceOfN(hostileText, 0, len(endpoints)).Draw(t, "notes") {
			ticks = append(ticks, access.Tick{EndpointID: endpoints[i].ID, Note: note})
		}
		modeltest.Must(s.Access.Apply(s.t.Context(), s.user.ID, ticks, nil))
		want := profiletest.Parse(t, "raw", s.body(profile.Raw))
		require.Len(t, want, len(ticks))
		for format := range ownTemplates {
			require.Equal(t, want, profiletest.Parse(t, string(format), s.body(format)))
		}
	})
}

func TestATemplateThatAClientWouldRejectIsRefusedWithItsCause(t *testing.T) {
	s := newSubscriber(t, "tokyo.example.com", node.VLESS, node.EndpointInput{})
	for format, cases := range map[profile.Format][][3]string{
		profile.Clash: {
			{"rules:", "rules: [", "line"},
			{"rules:", "dns: {}\nrules:", `"dns" already defined`},
			{"rules:", "loop: &loop [*loop]\nrules:", "contains itself"},
			{"rules:", "---\nrules:", "one YAML document"},
			{ownClash, "- a", "one YAML document"},
			{ownClash, "# nothing", "one YAML document"},
			{"rules:", "others:", "Add rules"},
			{"$entries", "REJECT", "Put $entries"},
			{"proxies:\nproxy-", "proxies: [{name: x, server: example.com}]\nproxy-", "no servers of its own"},
			{"rules:", "proxy-providers: {x: {}}\nrules:", "no servers of its own"},
			{"url-test", "fastest", `"Auto" needs one of these types`},
			{"name: same, ", "", "needs a name"},
			{"name: same", "name: Auto", `"Auto" twice`},
			{"name: same", "name: DIRECT", `"DIRECT" twice`},
			{"- $entries", "- same", "contains itself"},
			{"- $entries", "", `"Auto" is empty`},
			{"[Auto,", "[Tokyo VLESS,", `names "Tokyo VLESS"`},
			{"MATCH,same", "MATCH,Proxy", `names "Proxy"`},
			{"MATCH,same", "MATCH,$entries", `names "$entries"`},
			{"MATCH,same", "$entries", "needs a type, a value and a target"},
			{"MATCH,same", "DOMAIN,example.com", "needs a type, a value and a target"},
			{"RULE-SET, ads", "RULE-SET, spam", `names "spam"`},
			{"# a private remark\na", "# " + strings.Repeat("a", 256<<10) + "\na", "at most 256 KiB"},
			{"private", "\xff", "UTF-8"},
		},
		profile.SingBox: {
			{`"route":`, `"route"`, "Line 9"},
			{ownSingBox, "[]", "one JSON object"},
			{ownSingBox, ownClash, "Line 2"},
			{`"log"`, `"logs"`, `no section "logs"`},
			{`"log"`, `"route"`, `"route" twice`},
			{`"$entries"}`, `"Main"}`, "contains itself"},
			{`"type": "direct",`, ``, "needs a type"},
			{`"type": "direct",`, `"type": "socks", "server": "example.com",`, "no servers of its own"},
			{`"default": "null"`, `"default": "$entries"`, `names "$entries"`},
			{`"default": "null"`, `"default": "Main"`, `names "Main"`},
			{`"final": "Main"`, `"final": "Proxy"`, `names "Proxy"`},
			{`"final": "Main"`, `"rules": [{"outbound": "block"}]`, `names "block"`},
			{`"final": "Main"`, `"rules": [{"rule_set": ["ads"], "outbound": "Main"}]`, `names "ads"`},
			{`"route":`, `"dns": {"servers": [{"tag": "a", "detour": "Proxy"}]}, "route":`, `names "Proxy"`},
			{`"route":`, `"dns": {"final": "remote"}, "route":`, `names "remote"`},
		},
	} {
		before := s.body(format)
		for _, c := range cases {
			require.Contains(t, ownTemplates[format], c[0])
			_, err := s.save(format, strings.ReplaceAll(ownTemplates[format], c[0], c[1]))
			require.ErrorContains(t, err, c[2], "%.80s", c[1])
			require.Equal(t, "template", fault.From(err).Field)
		}
		require.Equal(t, before, s.body(format))
	}
}
