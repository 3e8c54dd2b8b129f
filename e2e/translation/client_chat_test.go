package translation

import (
	"errors"

	"github.com/openai/openai-go/v3"
	"github.com/openai/openai-go/v3/option"
	"github.com/openai/openai-go/v3/shared"

	"github.com/stile-console/stile/e2e/provider"
)

func (s *site) openAI() openai.Client {
	return openai.NewClient(option.WithBaseURL(s.URL+"/v1"), option.WithAPIKey(s.key), option.WithMaxRetries(0))
}

func openAIFailure(err error) error {
	if refused, ok := errors.AsType[*openai.Error](err); ok {
		return failure{refused.StatusCode, refused.Type, refused.Message}
	}
	return err
}

type chatClient struct {
	sdk     openai.Client
	history []openai.ChatCompletionMessageParamUnion
}

func (c *chatClient) add(part provider.Part) {
	var message openai.ChatCompletionMessageParamUnion
	switch part.Kind {
	case provider.SystemText:
		message = openai.SystemMessage(part.Text)
	case provider.AssistantText:
		message = openai.AssistantMessage(part.Text)
	case provider.Image:
		image := openai.ImageContentPart(openai.ChatCompletionContentPartImageImageURLParam{URL: part.Text})
		message = openai.UserMessage([]openai.ChatCompletionContentPartUnionParam{image})
	case provider.File:
		file := openai.FileContentPart(openai.ChatCompletionContentPartFileFileParam{
			Filename: openai.String("paper.pdf"), FileData: openai.String(part.Text),
		})
		message = openai.UserMessage([]openai.ChatCompletionContentPartUnionParam{file})
	case provider.ToolCall:
		call := &openai.ChatCompletionMessageFunctionToolCallParam{ID: part.Call.ID}
		call.Function.Name, call.Function.Arguments = part.Call.Name, part.Call.Arguments
		message.OfAssistant = &openai.ChatCompletionAssistantMessageParam{
			ToolCalls: []openai.ChatCompletionMessageToolCallUnionParam{{OfFunction: call}},
		}
	case provider.ToolResult:
		message = openai.ToolMessage(part.Text, part.Call.ID)
	default:
		message = openai.UserMessage(part.Text)
	}
	c.history = append(c.history, message)
}

func (c *chatClient) params(ask settings) openai.ChatCompletionNewParams {
	params := openai.ChatCompletionNewParams{
		Model: ask.model, Messages: c.history, ReasoningEffort: shared.ReasoningEffort(ask.effort),
	}
	params.Stop.OfStringArray = ask.stops
	for _, tool := range ask.tools {
		params.Tools = append(params.Tools, openai.ChatCompletionFunctionTool(openai.FunctionDefinitionParam{
			Name: tool.Name, Description: openai.String(tool.Description), Parameters: objectOf(tool.Schema),
		}))
	}
	switch ask.choice {
	case "":
	case "none", "required":
		params.ToolChoice.OfAuto = openai.String(ask.choice)
	default:
		named := openai.ChatCompletionNamedToolChoiceFunctionParam{Name: ask.choice}
		params.ToolChoice = openai.ToolChoiceOptionFunctionToolChoice(named)
	}
	if ask.format != "" {
		params.ResponseFormat.OfJSONSchema = &shared.ResponseFormatJSONSchemaParam{
			JSONSchema: shared.ResponseFormatJSONSchemaJSONSchemaParam{Name: "answer", Schema: objectOf(ask.format)},
		}
	}
	if ask.notParallel {
		params.ParallelToolCalls = openai.Bool(false)
	}
	if ask.limit != 0 {
		params.MaxCompletionTokens = openai.Int(ask.limit)
	}
	if ask.temperature != 0 {
		params.Temperature = openai.Float(ask.temperature)
	}
	if ask.candidates != 0 {
		params.N = openai.Int(ask.candidates)
	}
	return params
}
