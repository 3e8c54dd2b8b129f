package profile

import (
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/fault"
)

var (
	// clashOutbounds are those that every Clash client has.
	clashOutbounds  = []string{"DIRECT", "REJECT", "REJECT-DROP", "PASS", "COMPATIBLE"}
	clashGroupTypes = []string{"select", "url-test", "fallback", "load-balance"}
)

// clashTemplate is the part of a template that names outbounds.
type clashTemplate struct {
	Proxies []struct{ Name, Server string }
	Groups  []struct {
		Name, Type        string
		Proxies, Use      []string
		IncludeAll        bool `yaml:"include-all"`
		IncludeAllProxies bool `yaml:"include-all-proxies"`
	} `yaml:"proxy-groups"`
	ProxyProviders map[string]any `yaml:"proxy-providers"`
	RuleProviders  map[string]any `yaml:"rule-providers"`
	Rules          []string
	SubRules       map[string][]string `yaml:"sub-rules"`
}

func outlineClash(text string) (outline, error) {
	root, err := parseYAML(text)
	if err != nil {
		return outline{}, err
	}
	var template clashTemplate
	// Only decoding all of it finds every repeated key, and aliases that never end.
	for _, into := range []any{new(any), &template} {
		if err := root.Decode(into); err != nil {
			return outline{}, errNotYAML(err)
		}
	}
	shape := outline{builtIn: clashOutbounds, hasServers: len(template.ProxyProviders) > 0}
	for _, proxy := range template.Proxies {
		shape.hasServers = shape.hasServers || proxy.Server != ""
		shape.outbounds = append(shape.outbounds, outbound{name: proxy.Name})
	}
	for _, group := range template.Groups {
		if !slices.Contains(clashGroupTypes, group.Type) {
			return shape, fault.Invalid(templateField, "The group %q needs one of these types: %s.",
				clipCause(group.Name), strings.Join(clashGroupTypes, ", "))
		}
		if group.IncludeAll || group.IncludeAllProxies {
			group.Proxies = append(group.Proxies, Placeholder)
		}
		shape.hasServers = shape.hasServers || len(group.Use) > 0
		shape.outbounds = append(shape.outbounds, outbound{name: group.Name, isGroup: true, members: group.Proxies})
	}
	shape.targets, err = template.targets()
	return shape, err
}

// targets lists the outbounds to which the rules send.
func (t clashTemplate) targets() ([]string, error) {
	if len(t.Rules) == 0 {
		return nil, fault.Invalid(templateField, "Add rules, such as MATCH,Proxy. Without any, everything goes direct.")
	}
	rules := slices.Clone(t.Rules)
	for _, more := range t.SubRules {
		rules = append(rules, more...)
	}
	var targets []string
	for _, rule := range rules {
		kind, payload, target := splitRule(rule)
		_, isRuleSet := t.RuleProviders[payload]
		_, isSubRule := t.SubRules[target]
		switch {
		case target == "" || kind != "MATCH" && payload == "":
			return nil, fault.Invalid(templateField, "The rule %q needs a type, a value and a target.", clipCause(rule))
		case kind == "RULE-SET" && !isRuleSet:
			return nil, errUndefined(payload)
		case kind == "SUB-RULE" && !isSubRule:
			return nil, errUndefined(target)
		case kind != "SUB-RULE":
			targets = append(targets, target)
		}
	}
	return targets, nil
}

// splitRule finds the target from the end, since the value of a logical rule has commas of its own.
func splitRule(rule string) (kind, payload, target string) {
	fields := strings.Split(rule, ",")
	for i, field := range fields {
		fields[i] = strings.TrimSpace(field)
	}
	for len(fields) > 2 && slices.Contains([]string{"no-resolve", "src"}, fields[len(fields)-1]) {
		fields = fields[:len(fields)-1]
	}
	if len(fields) < 2 {
		return "", "", ""
	}
	last := len(fields) - 1
	return strings.ToUpper(fields[0]), strings.Join(fields[1:last], ","), fields[last]
}
