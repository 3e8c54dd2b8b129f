package channel

import (
	"iter"

	"github.com/stile-console/stile/internal/dialect"
)

// Pick is one key of one channel, and the API in which to call it. The zero value is none.
type Pick struct {
	*Credential
	// Via is nil for a call that passes through. Route is the endpoint that the upstream sees.
	Via   dialect.Conversational
	Route string

	isSecond bool
}

// IsFound is false when nothing was left to pick.
func (p Pick) IsFound() bool { return p.Credential != nil }

func (s *Selection) pickOf(candidate Candidate, keyIndex int) Pick {
	pick := Pick{Credential: &candidate.Credentials[keyIndex], Via: candidate.Via, Route: s.Route}
	if candidate.IsTranslated() {
		pick.Route = candidate.Via.API().Name
		pick.isSecond = candidate.isSecond
	}
	return pick
}

// picksOf gives a key once for each API in which it serves the call, the best first.
func (s *Selection) picksOf(ref Ref) iter.Seq[Pick] {
	return func(yield func(Pick) bool) {
		for _, candidate := range s.Candidates {
			for i := 0; candidate.ID == ref.ChannelID && i < len(candidate.Credentials); i++ {
				if candidate.Credentials[i].Ref == ref && !yield(s.pickOf(candidate, i)) {
					return
				}
			}
		}
	}
}

// serves reports a key that is among the call's candidates.
func (s *Selection) serves(ref Ref) bool {
	for range s.picksOf(ref) {
		return true
	}
	return false
}

// skipped is what a call does not try again. An empty key or route stands for all of the channel's.
type skipped struct {
	channelID       int64
	keyPrint, route string
}

func (s *Selection) skip(what skipped) {
	if s.skipped == nil {
		s.skipped = map[skipped]bool{}
	}
	s.skipped[what] = true
}

func (s *Selection) isSkipped(pick Pick) bool {
	id := pick.ChannelID
	return s.skipped[skipped{channelID: id}] || s.skipped[skipped{channelID: id, route: pick.Route}] ||
		s.skipped[skipped{channelID: id, keyPrint: pick.KeyPrint}] ||
		s.skipped[skipped{channelID: id, keyPrint: pick.KeyPrint, route: pick.Route}]
}
