package node

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

// maxHopRanges is well under mihomo's limit of 28.
const maxHopRanges = 16

var (
	// Links write a range with a hyphen, firewalls with a colon, and people with any dash or a tilde.
	rangeMark     = regexp.MustCompile(`\s*[\p{Pd}:~]\s*`)
	rangeListMark = regexp.MustCompile(`[\s,;/、]+`)
)

// PortRange is the ports from one to another, both included.
type PortRange struct{ From, To int }

func (r PortRange) overlaps(other PortRange) bool { return r.From <= other.To && other.From <= r.To }

// Join writes both ends with a mark between them.
func (r PortRange) Join(mark string) string { return strconv.Itoa(r.From) + mark + strconv.Itoa(r.To) }

// HopRanges lists the ports among which a Hysteria2 client hops, lowest first.
func (s Settings) HopRanges() []PortRange {
	ranges, _ := parseHopPorts(s.HopPorts) // They were checked when saved.
	return ranges
}

// HopRules are the commands that redirect an endpoint's hop ports to the one on which it listens.
func (e Endpoint) HopRules() string {
	const rule = "%s -t nat -A PREROUTING -p udp --dport %s -m addrtype --dst-type LOCAL -j REDIRECT --to-ports %d"
	var rules []string
	for _, program := range []string{"iptables", "ip6tables"} {
		for _, ports := range e.Settings.HopRanges() {
			rules = append(rules, fmt.Sprintf(rule, program, ports.Join(":"), e.Port))
		}
	}
	return strings.Join(rules, "\n")
}

// cleanHopPorts spells ports as links do: "20000-30000,40000".
func cleanHopPorts(text *string) error {
	ranges, err := parseHopPorts(*text)
	if err != nil {
		return err
	}
	parts := make([]string, len(ranges))
	for i, one := range ranges {
		parts[i] = one.Join("-")
		if one.From == one.To {
			parts[i] = strconv.Itoa(one.From)
		}
	}
	*text = strings.Join(parts, ",")
	return nil
}

func parseHopPorts(text string) ([]PortRange, error) {
	const field = "settings.hop_ports"
	var ranges []PortRange
	text = rangeMark.ReplaceAllString(width.Fold.String(trimPasted(text)), "-")
	for _, part := range rangeListMark.Split(text, -1) {
		if part == "" {
			continue
		}
		one, valid := parsePortRange(part)
		if !valid {
			return nil, fault.Invalid(field, "%q is not a range of ports, such as 20000-30000.", check.Clip(part, 40))
		}
		if slices.ContainsFunc(ranges, one.overlaps) {
			return nil, fault.Invalid(field, "%q overlaps an earlier range.", part)
		}
		if len(ranges) == maxHopRanges {
			return nil, fault.Invalid(field, "Enter at most %d ranges.", maxHopRanges)
		}
		ranges = append(ranges, one)
	}
	slices.SortFunc(ranges, func(a, b PortRange) int { return a.From - b.From })
	return ranges, nil
}

func parsePortRange(text string) (one PortRange, valid bool) {
	first, last, isRange := strings.Cut(text, "-")
	if !isRange {
		last = first
	}
	from, fromErr := strconv.Atoi(first)
	to, toErr := strconv.Atoi(last)
	return PortRange{From: from, To: to}, fromErr == nil && toErr == nil && 1 <= from && from <= to && to <= maxPort
}

// trimPasted drops the spaces and the byte order mark that come along with pasted text.
func trimPasted(text string) string { return strings.TrimSpace(strings.ReplaceAll(text, "\ufeff", "")) }
