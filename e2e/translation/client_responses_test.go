package translation

import (
	"github.com/openai/openai-go/v3"
	"github.com/openai/openai-go/v3/responses"
	"github.com/openai/openai-go/v3/shared"

	"github.com/stile-console/stile/e2e/provider"
)

type responsesClient struct {
	sdk     openai.Client
	history responses.ResponseInputParam
	// rawTools are declared after the functions.
	rawTools []responses.ToolUnionParam
}

func (c *responsesClient) add(part provider.Part) {
	var item responses.ResponseInputItemUnionParam
	var media responses.ResponseInputContentUnionParam
	switch part.Kind {
	case provider.SystemText:
		item = responses.ResponseInputItemParamOfMessage(part.Text, responses.EasyInputMessageRoleDeveloper)
	case provider.Image:
		if c.addToResult(part.Text) {
			return
		}
		media.OfInputImage = &responses.ResponseInputImageParam{ImageURL: openai.String(part.Text), Detail: "auto"}
		item = responses.ResponseInputItemParamOfMessage(responses.ResponseInputMessageContentListParam{media}, "user")
	case provider.File:
		media.OfInputFile = &responses.ResponseInputFileParam{
			Filename: openai.String("paper.pdf"), FileData: openai.String(part.Text),
		}
		item = responses.ResponseInputItemParamOfMessage(responses.ResponseInputMessageContentListParam{media}, "user")
	case provider.ToolCall:
		item = responses.ResponseInputItemParamOfFunctionCall(part.Call.Arguments, part.Call.ID, part.Call.Name)
	case provider.ToolResult:
		item = outputItem(part)
	default:
		item = responses.ResponseInputItemParamOfMessage(part.Text, responses.EasyInputMessageRole(part.Kind))
	}
	c.history = append(c.history, item)
}

func outputItem(result provider.Part) responses.ResponseInputItemUnionParam {
	if result.Call.Kind == provider.Custom {
		return responses.ResponseInputItemParamOfCustomToolCallOutput(result.Call.ID, result.Text)
	}
	output := &responses.ResponseInputItemFunctionCallOutputParam{CallID: openai.String(result.Call.ID)}
	output.Output.OfString = openai.String(result.Text)
	return responses.ResponseInputItemUnionParam{OfFunctionCallOutput: output}
}

func (c *responsesClient) addToResult(imageURL string) bool {
	if len(c.history) == 0 || c.history[len(c.history)-1].OfFunctionCallOutput == nil {
		return false
	}
	result := c.history[len(c.history)-1].OfFunctionCallOutput
	result.Output = responses.ResponseInputItemFunctionCallOutputOutputUnionParam{
		OfResponseFunctionCallOutputItemArray: responses.ResponseFunctionCallOutputItemListParam{
			{OfInputText: &responses.ResponseInputTextContentParam{Text: result.Output.OfString.Value}},
			{OfInputImage: &responses.ResponseInputImageContentParam{ImageURL: openai.String(imageURL)}},
		},
	}
	return true
}

func (c *responsesClient) params(ask settings) responses.ResponseNewParams {
	params := responses.ResponseNewParams{Model: ask.model, Store: openai.Bool(false)}
	params.Input.OfInputItemList = c.history
	for _, tool := range ask.tools {
		params.Tools = append(params.Tools, responses.ToolUnionParam{OfFunction: &responses.FunctionToolParam{
			Name: tool.Name, Description: openai.String(tool.Description), Parameters: objectOf(tool.Schema),
			Strict: openai.Bool(false),
		}})
	}
	params.Tools = append(params.Tools, c.rawTools...)
	switch ask.choice {
	case "":
	case "none", "required":
		params.ToolChoice.OfToolChoiceMode = openai.Opt(responses.ToolChoiceOptions(ask.choice))
	default:
		params.ToolChoice.OfFunctionTool = &responses.ToolChoiceFunctionParam{Name: ask.choice}
	}
	if ask.format != "" {
		params.Text.Format = responses.ResponseFormatTextConfigParamOfJSONSchema("answer", objectOf(ask.format))
	}
	if ask.effort != "" {
		params.Reasoning = shared.ReasoningParam{Effort: shared.ReasoningEffort(ask.effort), Summary: "auto"}
		params.Include = []responses.ResponseIncludable{responses.ResponseIncludableReasoningEncryptedContent}
	}
	if ask.notParallel {
		params.ParallelToolCalls = openai.Bool(false)
	}
	if ask.limit != 0 {
		params.MaxOutputTokens = openai.Int(ask.limit)
	}
	if ask.temperature != 0 {
		params.Temperature = openai.Float(ask.temperature)
	}
	return params
}
