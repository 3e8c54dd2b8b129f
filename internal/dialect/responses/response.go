package responses

import (
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/openai"
)

// response is a translated reply. It does not repeat the request's settings, and has defaults where SDKs require one.
type response struct {
	ID         string         `json:"id"`
	Object     string         `json:"object"`
	CreatedAt  int64          `json:"created_at"`
	Model      string         `json:"model"`
	Status     string         `json:"status"`
	Error      *responseError `json:"error"`
	Incomplete *incomplete    `json:"incomplete_details"`
	Store      bool           `json:"store"`
	Parallel   bool           `json:"parallel_tool_calls"`
	ToolChoice string         `json:"tool_choice"`
	Tools      []tool         `json:"tools"`
	Output     []item         `json:"output"`
	Usage      *usage         `json:"usage"`
}

type incomplete struct {
	Reason string `json:"reason"`
}

type usage struct {
	Input         int64                `json:"input_tokens"`
	Output        int64                `json:"output_tokens"`
	Total         int64                `json:"total_tokens"`
	InputDetails  openai.InputDetails  `json:"input_tokens_details"`
	OutputDetails openai.OutputDetails `json:"output_tokens_details"`
}

var incompleteReasons = map[dialect.Stop]string{
	dialect.ReachedLimit: "max_output_tokens", dialect.Filtered: "content_filter",
}

func newResponse(heading dialect.Heading) *response {
	return &response{
		ID: "resp_" + heading.ID, Object: "response", CreatedAt: heading.Created.Unix(), Model: heading.Model,
		Status: "in_progress", Parallel: true, ToolChoice: "auto", Tools: []tool{}, Output: []item{},
	}
}

func (r *response) end(stop dialect.Stop, used dialect.Usage) {
	r.Status = "completed"
	if reason, cutShort := incompleteReasons[stop]; cutShort {
		r.Status = "incomplete"
		r.Incomplete = &incomplete{Reason: reason}
	}
	r.Usage = &usage{
		Input: used.Input, Output: used.Output, Total: used.Input + used.Output,
		InputDetails:  openai.InputDetails{Cached: used.CacheRead, Written: used.CacheWrite},
		OutputDetails: openai.OutputDetails{Reasoning: used.Reasoning},
	}
}
