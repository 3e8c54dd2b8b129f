// Package provider fakes the four AI APIs. A fake refuses what the real one refuses, reads every request into
// one comparable form, and plays a scripted answer. It shares no code with the relay, so that it can judge it.
package provider

import (
	"cmp"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	"github.com/tidwall/gjson"
)

// Key is the only key that a fake accepts.
const Key = "upstream-key"

// Script decides the answer to a request that the fake has accepted.
type Script func(Request) Answer

// Exchange is an accepted request with its answer.
type Exchange struct {
	Request Request
	Answer  Answer
}

// Server is one account at a provider that speaks one API.
type Server struct {
	API API
	URL string

	seals seals

	mutex     sync.Mutex
	script    Script
	exchanges []Exchange
	refusals  []string
}

// Start runs a fake on loopback until the test ends.
func Start(t testing.TB, api API) *Server {
	s := &Server{API: api}
	s.Play(Answer{Text: "Hello."})
	listening := httptest.NewServer(s)
	t.Cleanup(listening.Close)
	s.URL = listening.URL
	return s
}

// Follow makes a script decide the answers from now on.
func (s *Server) Follow(script Script) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.script = script
}

// Play gives one answer to every request from now on.
func (s *Server) Play(answer Answer) {
	s.Follow(func(Request) Answer { return answer })
}

// Exchanges lists the accepted requests, but not those that only count tokens.
func (s *Server) Exchanges() []Exchange {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.exchanges)
}

// Refusals lists why requests were refused. A scripted failure is not among them.
func (s *Server) Refusals() []string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.refusals)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	dialect := dialects[s.API]
	request, refusal := s.read(r)
	out := &writer{w: w, request: request, seals: &s.seals}
	switch {
	case refusal != nil:
		s.noteRefusal(refusal.Message)
		out.sendWhole(refusal.Status, dialect.failure(*refusal))
	case request.Counts:
		out.sendWhole(http.StatusOK, object{dialect.countField: CountedTokens})
	default:
		out.play(dialect, s.answer(request))
	}
}

func (s *Server) read(r *http.Request) (Request, *Failure) {
	dialect := dialects[s.API]
	if r.Header.Get(dialect.keyHeader) != dialect.keyPrefix+Key {
		return Request{}, &Failure{Status: http.StatusUnauthorized, Message: "the key is not valid"}
	}
	body, err := io.ReadAll(r.Body)
	if err != nil || !gjson.ValidBytes(body) {
		return Request{}, &Failure{Status: http.StatusBadRequest, Message: "the body is not JSON"}
	}
	in := &reader{Request: Request{API: s.API, Body: gjson.ParseBytes(body)}, seals: &s.seals}
	if r.Method != http.MethodPost || !dialect.route(in, r) {
		return Request{}, &Failure{Status: http.StatusNotFound, Message: "no route " + r.URL.Path}
	}
	in.model = ModelNamed(in.Model)
	dialect.read(in)
	in.checkCommonRules()
	return in.Request, in.refusal
}

// answer notes an exchange before its reply begins, so the list is whole by the time a client ends.
func (s *Server) answer(request Request) Answer {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	answer := s.script(request)
	answer.Stop = cmp.Or(answer.Stop, Finished)
	if s.API == Gemini {
		answer.Usage.CacheWrite = 0
	}
	if ModelNamed(request.Model).HasReasoningContent {
		answer.Reasoning = cmp.Or(answer.Reasoning, "This model always thinks first.")
	}
	if !request.Reasons() {
		answer.Reasoning = ""
	}
	s.exchanges = append(s.exchanges, Exchange{Request: request, Answer: answer})
	return answer
}

func (s *Server) noteRefusal(message string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.refusals = append(s.refusals, message)
}
