package profile

import (
	"slices"

	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/node"
)

// gap is a kind of endpoint that some formats cannot express.
type gap struct {
	formats []Format
	reason  phrase.Text
	applies func(protocol node.Protocol, settings node.Settings) bool
}

// Where a format has no pin, an entry skips the check only if root has allowed that.
var gaps = []gap{
	{
		formats: []Format{Raw, Base64},
		reason:  "Left out of plain links: a TUIC link cannot pin a certificate.",
		applies: func(protocol node.Protocol, settings node.Settings) bool {
			return protocol == node.TUIC && settings.CertificateSHA256 != "" && !settings.AllowInsecure
		},
	},
	{
		formats: []Format{Clash},
		reason:  "Left out of the Clash profile: it has XHTTP only for VLESS.",
		applies: func(protocol node.Protocol, settings node.Settings) bool {
			return settings.Network == node.XHTTP && protocol != node.VLESS
		},
	},
	{
		formats: []Format{SingBox},
		reason:  "Left out of the sing-box profile: it has no XHTTP.",
		applies: func(_ node.Protocol, settings node.Settings) bool { return settings.Network == node.XHTTP },
	},
	{
		formats: []Format{SingBox},
		reason:  "Left out of the sing-box profile: it pins a certificate by its key, which is not known.",
		applies: func(_ node.Protocol, settings node.Settings) bool {
			return settings.CertificateSHA256 != "" && settings.PublicKeySHA256 == "" && !settings.AllowInsecure
		},
	},
}

// LeftOut says which formats lack an endpoint, and why.
func LeftOut(endpoint node.Endpoint) []phrase.Text {
	var reasons []phrase.Text
	var named []Format
	for _, one := range gaps {
		if one.applies(endpoint.Protocol, endpoint.Settings) && !slices.Contains(named, one.formats[0]) {
			reasons = append(reasons, one.reason)
			named = append(named, one.formats...)
		}
	}
	return reasons
}

// Fits reports whether a format can express the entry.
func (e Entry) Fits(format Format) bool {
	return !slices.ContainsFunc(gaps, func(one gap) bool {
		return slices.Contains(one.formats, format) && one.applies(e.Protocol, e.Endpoint.Settings)
	})
}
