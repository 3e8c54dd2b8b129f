package profile

import (
	"encoding/base64"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
)

// Format is a way to write a profile.
type Format string

// The formats.
const (
	Raw     Format = "raw"
	Base64  Format = "base64"
	Clash   Format = "clash"
	SingBox Format = "sing-box"
)

// Formats lists them all.
var Formats = []Format{Raw, Base64, Clash, SingBox}

// ChooseFormat takes the format that was asked for, or else the one that the client is known to read.
func ChooseFormat(asked, userAgent string) (Format, error) {
	if format := Format(asked); format != "" {
		err := check.OneOf("format", &format, Formats...)
		return format, err
	}
	agent := strings.ToLower(userAgent)
	switch {
	case strings.Contains(agent, "clash"), strings.Contains(agent, "mihomo"), strings.Contains(agent, "stash"):
		return Clash, nil
	case strings.Contains(agent, "sing-box"), strings.HasPrefix(agent, "sfa"), strings.HasPrefix(agent, "sfi"), strings.HasPrefix(agent, "sfm"):
		return SingBox, nil
	default:
		return Base64, nil
	}
}

// ContentType is the format's media type.
func (f Format) ContentType() string {
	switch f {
	case Clash:
		return "text/yaml; charset=utf-8"
	case SingBox:
		return "application/json"
	default:
		return "text/plain; charset=utf-8"
	}
}

// Write writes the profile, less the entries that the format cannot express.
// The same entries always give the same bytes.
func (p Profile) Write(format Format) ([]byte, error) {
	p.Entries = slices.DeleteFunc(slices.Clone(p.Entries), func(entry Entry) bool { return !entry.Fits(format) })
	switch format {
	case Clash, SingBox:
		return frames[format].write(p.templates[format].served, p.Entries)
	case Raw:
		return p.links(), nil
	default:
		return base64.StdEncoding.AppendEncode(nil, p.links()), nil
	}
}

func (p Profile) links() []byte {
	var text []byte
	for _, entry := range p.Entries {
		text = append(append(text, entry.Link()...), '\n')
	}
	return text
}
