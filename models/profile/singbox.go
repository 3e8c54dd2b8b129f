package profile

import (
	_ "embed"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"
)

//go:embed frames/sing-box.json
var builtInSingBox string

const jsonString = `"(?:\\.|[^"\\])*"`

// sing-box reads comments and trailing commas. Both patterns match strings too, so as to skip what is in them.
var (
	jsonComment   = regexp.MustCompile(jsonString + `|(?://|#).*|/\*(?s:.*?)\*/`)
	trailingComma = regexp.MustCompile(jsonString + `|,\s*[\]}]`)
)

// plainJSON drops comments and trailing commas. It keeps every line, so that an error's line is the template's.
func plainJSON(text string) string {
	text = jsonComment.ReplaceAllStringFunc(text, func(found string) string {
		if found[0] == '"' {
			return found
		}
		return " " + strings.Repeat("\n", strings.Count(found, "\n"))
	})
	return trailingComma.ReplaceAllStringFunc(text, func(found string) string { return strings.TrimPrefix(found, ",") })
}

// writeSingBox puts entries into a template.
func writeSingBox(template string, entries []Entry) ([]byte, error) {
	if len(entries) == 0 {
		return emptySingBox()
	}
	template = plainJSON(template)
	var servers, own []any
	var names []string
	for _, entry := range entries {
		servers = append(servers, entry.singBox())
		names = append(names, entry.Title)
	}
	for _, outbound := range gjson.Get(template, "outbounds").Array() {
		filled, err := fillGroup(outbound, names)
		if err != nil {
			return nil, err
		}
		own = append(own, json.RawMessage(filled))
	}
	outbounds := slices.Concat(servers, own)
	if gjson.Get(template, "route.final").String() == "" {
		// The first outbound is then the default.
		outbounds = slices.Concat(own, servers)
	}
	text, err := sjson.Set(template, "outbounds", outbounds)
	if err != nil {
		return nil, err
	}
	return json.MarshalIndent(json.RawMessage(text), "", "  ")
}

// fillGroup puts the names in place of the placeholder among an outbound's members.
func fillGroup(outbound gjson.Result, names []string) (string, error) {
	members := texts(outbound.Get("outbounds"))
	at := slices.Index(members, Placeholder)
	if at < 0 {
		return outbound.Raw, nil
	}
	return sjson.Set(outbound.Raw, "outbounds", slices.Replace(members, at, at+1, names...))
}

// emptySingBox is the built-in profile less its selector, since an empty one would be rejected.
func emptySingBox() ([]byte, error) {
	text, err := sjson.Set(builtInSingBox, "route.final", "direct")
	if err != nil {
		return nil, err
	}
	for _, path := range []string{"outbounds.0", "dns.servers.0.detour"} {
		if text, err = sjson.Delete(text, path); err != nil {
			return nil, err
		}
	}
	return json.MarshalIndent(json.RawMessage(text), "", "  ")
}

// texts reads a list of strings. sing-box takes a lone string for a list of one.
func texts(list gjson.Result) []string {
	var values []string
	for _, value := range list.Array() {
		values = append(values, value.String())
	}
	return values
}
