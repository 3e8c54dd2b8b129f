package profile

import (
	"regexp"
	"slices"
	"strconv"
)

// firstToPin is the major and minor version of the first sing-box that knows a pin.
var firstToPin = []int{1, 13}

// An app's own version need not be that of its core, so the core's comes first.
var singBoxVersions = []*regexp.Regexp{
	regexp.MustCompile(`(?i)sing-box[ /]v?(\d{1,4})\.(\d{1,4})`),
	regexp.MustCompile(`(?i)^SF[AIM]/(\d{1,4})\.(\d{1,4})`),
}

// isOldSingBox reports a User-Agent that shows a sing-box which rejects a whole profile for one pin.
func isOldSingBox(userAgent string) bool {
	for _, pattern := range singBoxVersions {
		if found := pattern.FindStringSubmatch(userAgent); found != nil {
			// The pattern lets only small numbers through.
			major, _ := strconv.Atoi(found[1])
			minor, _ := strconv.Atoi(found[2])
			return slices.Compare([]int{major, minor}, firstToPin) < 0
		}
	}
	return false
}

// For gives the profile as a client can take it. For an old sing-box it is as if no key's hash were known,
// so a pinned entry is left out, or goes unchecked if root has allowed that.
func (p Profile) For(userAgent string) Profile {
	if !isOldSingBox(userAgent) {
		return p
	}
	p.Entries = slices.Clone(p.Entries)
	for i := range p.Entries {
		p.Entries[i].Endpoint.Settings.PublicKeySHA256 = ""
	}
	return p
}

// PinsInSingBox reports a profile that an old sing-box gets otherwise than a new one.
func (p Profile) PinsInSingBox() bool {
	return slices.ContainsFunc(p.Entries, func(entry Entry) bool {
		return entry.Endpoint.Settings.PublicKeySHA256 != "" && entry.Fits(SingBox)
	})
}
