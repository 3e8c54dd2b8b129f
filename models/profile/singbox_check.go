package profile

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/fault"
)

// singBoxSections are the keys that sing-box knows at the top of a profile. It rejects one with any other.
var singBoxSections = []string{
	"$schema", "log", "dns", "ntp", "certificate", "certificate_providers", "http_clients", "endpoints",
	"inbounds", "outbounds", "route", "services", "experimental",
}

func outlineSingBox(text string) (outline, error) {
	text = plainJSON(text)
	if err := checkJSON(text); err != nil {
		return outline{}, err
	}
	root := gjson.Parse(text)
	shape := outline{hasServers: len(root.Get("endpoints").Array()) > 0}
	for _, one := range root.Get("outbounds").Array() {
		kind, tag, members := one.Get("type").String(), one.Get("tag").String(), texts(one.Get("outbounds"))
		if kind == "" {
			return shape, fault.Invalid(templateField, "The outbound %q needs a type.", clipCause(tag))
		}
		if first := one.Get("default"); first.Exists() && !slices.Contains(members, first.String()) {
			return shape, errUndefined(first.String())
		}
		shape.hasServers = shape.hasServers || one.Get("server").Exists()
		isGroup := kind == "selector" || kind == "urltest"
		shape.outbounds = append(shape.outbounds, outbound{name: tag, isGroup: isGroup, members: members})
	}
	shape.targets = valuesAt(root,
		"route.final", "route.rules.#.outbound", "route.rule_set.#.download_detour", "dns.servers.#.detour",
		"outbounds.#.detour", "outbounds.#.default", "ntp.detour",
	)
	return shape, cmp.Or(
		checkDefined(root, "route.rule_set.#.tag", "route.rules.#.rule_set", "dns.rules.#.rule_set"),
		checkDefined(root, "dns.servers.#.tag", "dns.final", "dns.rules.#.server"),
	)
}

func checkJSON(text string) error {
	var sections map[string]json.RawMessage
	err := json.Unmarshal([]byte(text), &sections)
	if syntax, found := errors.AsType[*json.SyntaxError](err); found {
		line := 1 + strings.Count(text[:syntax.Offset], "\n")
		return fault.Invalid(templateField, "This is not JSON. Line %d: %s", line, clipCause(syntax.Error()))
	}
	if err != nil || !gjson.Get(text, "outbounds").IsArray() {
		return fault.Invalid(templateField, "A sing-box template is one JSON object with a list of outbounds.")
	}
	var seen []string
	for _, section := range texts(gjson.Get(text, "@keys")) {
		if !slices.Contains(singBoxSections, section) {
			return fault.Invalid(templateField, "sing-box has no section %q.", clipCause(section))
		}
		if slices.Contains(seen, section) {
			return errRepeated(section)
		}
		seen = append(seen, section)
	}
	return nil
}

// checkDefined checks that what some paths name is among the tags at another.
func checkDefined(root gjson.Result, tagsPath string, paths ...string) error {
	tags := valuesAt(root, tagsPath)
	for _, name := range valuesAt(root, paths...) {
		if !slices.Contains(tags, name) {
			return errUndefined(name)
		}
	}
	return nil
}

// valuesAt lists the strings at some paths, less the empty ones, which stand for a default.
func valuesAt(root gjson.Result, paths ...string) []string {
	var values []string
	for _, path := range paths {
		for _, found := range root.Get(path).Array() {
			values = append(values, texts(found)...)
		}
	}
	return slices.DeleteFunc(values, func(value string) bool { return value == "" })
}
