package translation

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/provider"
)

func TestFailoverToAChannelOfAnotherAPI(t *testing.T) {
	s := newSite(t)
	overloaded := provider.Answer{Failure: &provider.Failure{Status: http.StatusTooManyRequests, Message: "Slow down"}}
	for i, first := range oneOfEachAPI {
		second := oneOfEachAPI[(i+1)%len(oneOfEachAPI)]
		for _, from := range provider.APIs {
			if from == second.api {
				continue
			}
			eachWay(t, pairName(from, first)+">"+second.String(), func(t *testing.T, stream bool) {
				name := s.newName()
				failing, spare := s.serveAs(t, first, name, 1), s.serveAs(t, second, name, 0)
				ask := settings{tools: tools, effort: "high", stream: stream}
				d := s.newDialogue(t, from)
				d.take(t, failing, ask, thinking[0])
				// The second turn carries reasoning that only the failing channel can read.
				failing.Play(overloaded)
				d.take(t, spare, ask, thinking[1])
				require.Len(t, failing.Exchanges(), 2)
				require.Empty(t, append(failing.Refusals(), spare.Refusals()...))
			})
		}
	}
	s.Run("check")
}

func TestReasoningGoesBackOnlyToTheChannelThatMadeIt(t *testing.T) {
	s := newSite(t)
	for _, to := range []target{responses5, newerClaude, newerGemini} {
		one, other := s.serve(t, to), s.serve(t, to)
		for _, from := range provider.APIs {
			if from == to.api {
				continue
			}
			t.Run(pairName(from, to), func(t *testing.T) {
				ask := settings{tools: tools, effort: "high"}
				d := s.newDialogue(t, from)
				d.take(t, one, ask, thinking[0])
				require.Empty(t, d.take(t, other, ask, thinking[1]).request.Reasoning)
				require.Len(t, d.take(t, one, ask, thinking[2]).request.Reasoning, 1)
			})
		}
	}
}

func TestTheCallersOwnAPIComesFirst(t *testing.T) {
	s := newSite(t)
	var upstreams []upstream
	for priority, to := range oneOfEachAPI {
		upstreams = append(upstreams, s.serveAs(t, to, "shared", priority))
	}
	for _, own := range upstreams {
		s.newDialogue(t, own.api).take(t, own, settings{}, hello[0])
		require.Len(t, own.Exchanges(), 1)
	}
}

func TestAConversationMovesBetweenAPIs(t *testing.T) {
	s := newSite(t)
	var upstreams []upstream
	for _, to := range oneOfEachAPI {
		upstreams = append(upstreams, s.serve(t, to))
	}
	// Each of the four follows each of the others once, in the middle of a round of calls.
	route := []int{0, 1, 2, 3, 0, 2, 0, 3, 1, 3, 2, 1, 0}
	for _, from := range provider.APIs {
		eachWay(t, string(from), func(t *testing.T, stream bool) {
			d := s.newDialogue(t, from)
			input := after(system("Be brief."), user("Weather?"))
			for step, at := range route {
				call := provider.Call{Name: "weather", Arguments: fmt.Sprintf(`{"city":"City %d"}`, step)}
				answer := thinks(fmt.Sprint("Thought ", step), calls(call, whatTime))
				d.take(t, upstreams[at], settings{tools: tools, effort: "high", stream: stream}, input.model(answer))
				require.Empty(t, upstreams[at].Refusals())
				input = after(result(call, "Sun"), result(whatTime, "Noon"))
			}
		})
	}
	s.Run("check")
}
