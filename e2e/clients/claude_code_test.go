//go:build clients

package clients

import (
	"fmt"
	"testing"

	"github.com/stile-console/stile/e2e/provider"
)

// None of these is a model that the pinned Claude Code would ask for by itself.
const (
	haiku  = "claude-haiku-4-5"
	sonnet = "claude-sonnet-4-6"
	opus   = "claude-opus-4-6"
)

// longOpus is asked for 128,000 output tokens, which would cost $1.92.
const longOpus = "claude-opus-5-5"

// askClaudeCode pastes the snippet that came with the key.
func askClaudeCode(s *site, prompt string) outcome {
	s.t.Helper()
	return newComputer(s.t, s.upstream.note).paste(s.snippets(s.issued, "Claude Code"), "--print '"+prompt+"'")
}

func TestClaudeCodeRunsAToolOnOneDollar(t *testing.T) {
	for name, model := range map[string]string{
		"a model of 128,000 output tokens": longOpus,
		"another maker's model":            `it's "$HOME" 模型`,
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, provider.Messages, model)
			s.fund(dollar)
			s.requireAnswered(askClaudeCode(s, readTask))
			s.requireCharged(model, model)
		})
	}
}

func TestClaudeCodeTakesTheKeyFromTheEnvironment(t *testing.T) {
	s := newSite(t, provider.Messages, sonnet)
	s.fund(dollar)
	c := newComputer(t, s.upstream.note)
	c.variables = append(c.variables, "STILE_API_KEY="+s.key)
	s.requireAnswered(c.paste(s.snippets(s.visit("/tokens"), "Claude Code"), "--print '"+readTask+"'"))
	s.requireCharged(sonnet, sonnet)
}

func TestClaudeCodeSubagentsGetServedModels(t *testing.T) {
	for _, c := range []struct {
		name, alias string
		served      []string
		main, want  string
	}{
		{"haiku", "haiku", []string{haiku, opus, sonnet}, sonnet, haiku},
		{"haiku where none is served", "haiku", []string{sonnet}, sonnet, sonnet},
		{"sonnet where none is served", "sonnet", []string{haiku, opus}, opus, opus},
		{"opus", "opus", []string{opus, sonnet}, sonnet, opus},
		{"fable where none is served", "fable", []string{opus, sonnet}, sonnet, opus},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSite(t, provider.Messages, c.served...)
			s.fund(dollar)
			s.requireAnswered(askClaudeCode(s, fmt.Sprintf(delegateTask, c.alias)))
			s.requireCharged(c.main, c.want, c.want, c.main)
		})
	}
}
