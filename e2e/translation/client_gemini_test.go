package translation

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/genai"

	"github.com/stile-console/stile/e2e/provider"
)

func (s *site) google(t *testing.T) *genai.Client {
	sdk, err := genai.NewClient(t.Context(), &genai.ClientConfig{
		APIKey: s.key, Backend: genai.BackendGeminiAPI, HTTPOptions: genai.HTTPOptions{BaseURL: s.URL},
	})
	require.NoError(t, err)
	return sdk
}

type geminiClient struct {
	sdk     *genai.Client
	system  []*genai.Part
	history []*genai.Content
}

func (c *geminiClient) add(part provider.Part) {
	call := part.Call
	switch part.Kind {
	case provider.SystemText:
		c.system = append(c.system, genai.NewPartFromText(part.Text))
	case provider.AssistantText:
		c.addPart(genai.RoleModel, genai.NewPartFromText(part.Text))
	case provider.Image, provider.File:
		mediaType, encoded := splitDataURL(part.Text)
		data, _ := base64.StdEncoding.DecodeString(encoded) // The tests' own data is valid.
		c.addPart(genai.RoleUser, genai.NewPartFromBytes(data, mediaType))
	case provider.ToolCall:
		function := &genai.FunctionCall{ID: call.ID, Name: call.Name, Args: objectOf(call.Arguments)}
		c.addPart(genai.RoleModel, &genai.Part{FunctionCall: function})
	case provider.ToolResult:
		result := &genai.FunctionResponse{ID: call.ID, Name: call.Name, Response: object{"output": part.Text}}
		if part.IsError {
			result.Response = object{"error": part.Text}
		}
		c.addPart(genai.RoleUser, &genai.Part{FunctionResponse: result})
	default:
		c.addPart(genai.RoleUser, genai.NewPartFromText(part.Text))
	}
}

func (c *geminiClient) addPart(role string, part *genai.Part) {
	if len(c.history) == 0 || c.history[len(c.history)-1].Role != role {
		c.history = append(c.history, &genai.Content{Role: role, Parts: []*genai.Part{part}})
		return
	}
	content := c.history[len(c.history)-1]
	// A result without an id is from a model before Gemini 3, which wants the image beside it.
	result := content.Parts[len(content.Parts)-1].FunctionResponse
	if image := part.InlineData; image != nil && result != nil && result.ID != "" {
		result.Parts = append(result.Parts, genai.NewFunctionResponsePartFromBytes(image.Data, image.MIMEType))
		return
	}
	content.Parts = append(content.Parts, part)
}

func (c *geminiClient) config(ask settings) *genai.GenerateContentConfig {
	config := &genai.GenerateContentConfig{
		MaxOutputTokens: int32(ask.limit), StopSequences: ask.stops, CandidateCount: int32(ask.candidates),
	}
	if len(c.system) > 0 {
		config.SystemInstruction = &genai.Content{Parts: c.system}
	}
	var functions []*genai.FunctionDeclaration
	for _, tool := range ask.tools {
		functions = append(functions, &genai.FunctionDeclaration{
			Name: tool.Name, Description: tool.Description, ParametersJsonSchema: objectOf(tool.Schema),
		})
		config.Tools = []*genai.Tool{{FunctionDeclarations: functions}}
	}
	if ask.choice != "" {
		config.ToolConfig = &genai.ToolConfig{FunctionCallingConfig: callingConfig(ask.choice)}
	}
	if ask.format != "" {
		config.ResponseMIMEType = "application/json"
		config.ResponseJsonSchema = objectOf(ask.format)
	}
	switch {
	case ask.effort != "" && ask.byBudget:
		budget := int32(thinkingBudget)
		config.ThinkingConfig = &genai.ThinkingConfig{IncludeThoughts: true, ThinkingBudget: &budget}
	case ask.effort != "":
		level := genai.ThinkingLevel(strings.ToUpper(ask.effort))
		config.ThinkingConfig = &genai.ThinkingConfig{IncludeThoughts: true, ThinkingLevel: level}
	}
	if ask.temperature != 0 {
		config.Temperature = new(float32(ask.temperature))
	}
	return config
}

func callingConfig(choice string) *genai.FunctionCallingConfig {
	switch choice {
	case "none":
		return &genai.FunctionCallingConfig{Mode: genai.FunctionCallingConfigModeNone}
	case "required":
		return &genai.FunctionCallingConfig{Mode: genai.FunctionCallingConfigModeAny}
	default:
		names := []string{choice}
		return &genai.FunctionCallingConfig{Mode: genai.FunctionCallingConfigModeAny, AllowedFunctionNames: names}
	}
}
