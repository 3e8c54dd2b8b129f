package translation

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/anthropics/anthropic-sdk-go/v2"
	"github.com/anthropics/anthropic-sdk-go/v2/option"
	"github.com/anthropics/anthropic-sdk-go/v2/packages/param"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/e2e/provider"
)

const messagesLimit = 8000

func (s *site) anthropic() anthropic.Client {
	// Without a timeout of its own, the SDK will only stream a request with a large limit.
	return anthropic.NewClient(option.WithBaseURL(s.URL), option.WithAPIKey(s.key), option.WithMaxRetries(0),
		option.WithRequestTimeout(harness.Patience))
}

type messagesClient struct {
	sdk     anthropic.Client
	system  []anthropic.TextBlockParam
	history []anthropic.MessageParam
}

func (c *messagesClient) add(part provider.Part) {
	switch mediaType, data := splitDataURL(part.Text); {
	case part.Kind == provider.SystemText && len(c.history) == 0:
		c.system = append(c.system, anthropic.TextBlockParam{Text: part.Text})
	case part.Kind == provider.SystemText:
		message := &anthropic.SystemMessageParam{Content: []anthropic.TextBlockParam{{Text: part.Text}}}
		c.history = append(c.history, anthropic.MessageParam{OfSystem: message})
	case part.Kind == provider.AssistantText:
		c.history = append(c.history, anthropic.NewAssistantMessage(anthropic.NewTextBlock(part.Text)))
	case part.Kind == provider.ToolCall:
		call := anthropic.NewToolUseBlock(part.Call.ID, objectOf(part.Call.Arguments), part.Call.Name)
		c.history = append(c.history, anthropic.NewAssistantMessage(call))
	case part.Kind == provider.Image && strings.HasPrefix(part.Text, "https:"):
		c.addUserBlock(anthropic.NewImageBlock(anthropic.URLImageSourceParam{URL: part.Text}))
	case part.Kind == provider.Image:
		c.addUserBlock(anthropic.NewImageBlockBase64(mediaType, data))
	case part.Kind == provider.File:
		c.addUserBlock(anthropic.NewDocumentBlock(anthropic.Base64PDFSourceParam{Data: data}))
	case part.Kind == provider.ToolResult:
		c.addUserBlock(anthropic.NewToolResultBlock(part.Call.ID, part.Text, part.IsError))
	default:
		c.addUserBlock(anthropic.NewTextBlock(part.Text))
	}
}

func (c *messagesClient) addUserBlock(block anthropic.ContentBlockParamUnion) {
	if len(c.history) == 0 || c.history[len(c.history)-1].OfUser == nil {
		c.history = append(c.history, anthropic.NewUserMessage(block))
		return
	}
	message := c.history[len(c.history)-1].OfUser
	if result := message.Content[len(message.Content)-1].OfToolResult; result != nil && block.OfImage != nil {
		result.Content = append(result.Content, anthropic.ToolResultBlockParamContentUnion{OfImage: block.OfImage})
		return
	}
	message.Content = append(message.Content, block)
}

func (c *messagesClient) params(ask settings) anthropic.MessageNewParams {
	params := anthropic.MessageNewParams{
		Model: ask.model, MaxTokens: cmp.Or(ask.limit, messagesLimit),
		System: c.system, Messages: c.history, StopSequences: ask.stops,
	}
	for _, tool := range ask.tools {
		schema := param.Override[anthropic.ToolInputSchemaParam](json.RawMessage(tool.Schema))
		params.Tools = append(params.Tools, anthropic.ToolUnionParam{OfTool: &anthropic.ToolParam{
			Name: tool.Name, Description: anthropic.String(tool.Description), InputSchema: schema,
		}})
	}
	switch {
	case ask.notParallel:
		params.ToolChoice.OfAuto = &anthropic.ToolChoiceAutoParam{DisableParallelToolUse: anthropic.Bool(true)}
	case ask.choice == "none":
		params.ToolChoice.OfNone = &anthropic.ToolChoiceNoneParam{}
	case ask.choice == "required":
		params.ToolChoice.OfAny = &anthropic.ToolChoiceAnyParam{}
	case ask.choice != "":
		params.ToolChoice = anthropic.ToolChoiceParamOfTool(ask.choice)
	}
	switch {
	case ask.effort != "" && ask.byBudget:
		params.Thinking = anthropic.ThinkingConfigParamOfEnabled(thinkingBudget)
	case ask.effort != "":
		params.Thinking.OfAdaptive = &anthropic.ThinkingConfigAdaptiveParam{}
		params.OutputConfig.Effort = anthropic.OutputConfigEffort(ask.effort)
	}
	if ask.format != "" {
		params.OutputConfig.Format.Schema = objectOf(ask.format)
	}
	if ask.temperature != 0 {
		// The SDK has dropped this field, which older models still take.
		params.SetExtraFields(object{"temperature": ask.temperature})
	}
	return params
}
