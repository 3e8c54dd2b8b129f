package translation

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

// itemGrammar has the names of an item's events as a pattern, and the path of what its deltas add up to.
type itemGrammar struct{ events, whole string }

var itemGrammars = map[string]itemGrammar{
	"message": {
		`(content_part.added (output_text.delta )*output_text.done content_part.done )+`,
		"content.#.text",
	},
	"reasoning": {
		`(reasoning_summary_part.added (reasoning_summary_text.delta )*` +
			`reasoning_summary_text.done reasoning_summary_part.done )*`,
		"summary.#.text",
	},
	"function_call":    {`(function_call_arguments.delta )*function_call_arguments.done `, "arguments"},
	"custom_tool_call": {`(custom_tool_call_input.delta )*custom_tool_call_input.done `, "input"},
	"tool_search_call": {``, "nothing"},
}

func eventName(event gjson.Result) string {
	return strings.TrimPrefix(event.Get("type").Str, "response.")
}

// requireOrderedEvents checks what the SDK's accumulator forgives in a stream that ended well.
func requireOrderedEvents(t *testing.T, events []gjson.Result) {
	require.GreaterOrEqual(t, len(events), 3)
	for i, event := range events {
		require.Equal(t, jsonOf(i), event.Get("sequence_number").Raw, event.Raw)
	}
	first, last := events[0], events[len(events)-1]
	require.Equal(t, "created", eventName(first))
	require.Equal(t, "in_progress", eventName(events[1]))
	require.Equal(t, last.Get("response.status").Str, eventName(last))
	require.Equal(t, first.Get("response.id").Str, last.Get("response.id").Str)

	output := last.Get("response.output").Array()
	eventsOfItem := make([][]gjson.Result, len(output))
	for _, event := range events[2 : len(events)-1] {
		index := event.Get("output_index")
		require.True(t, index.Exists() && int(index.Int()) < len(output), "no item of the output has %s", event.Raw)
		eventsOfItem[index.Int()] = append(eventsOfItem[index.Int()], event)
	}
	ids := map[string]bool{}
	for i, item := range output {
		requireItemEvents(t, item, eventsOfItem[i])
		ids[item.Get("id").Str] = true
	}
	require.Len(t, ids, len(output), "each item has its own id")
}

func requireItemEvents(t *testing.T, item gjson.Result, events []gjson.Result) {
	grammar, isKnown := itemGrammars[item.Get("type").Str]
	require.True(t, isKnown, item.Raw)
	var names, deltas, dones string
	for _, event := range events {
		names += eventName(event) + " "
		deltas += event.Get("delta").Str
		dones += event.Get("text").Str + event.Get("arguments").Str + event.Get("input").Str
		require.Equal(t, item.Get("id").Str, event.Get("item_id").Str+event.Get("item.id").Str, event.Raw)
	}
	require.Regexp(t, "^output_item.added "+grammar.events+"output_item.done $", names)
	done := events[len(events)-1].Get("item")
	require.Equal(t, item.Get("[type,call_id,name]").Raw, done.Get("[type,call_id,name]").Raw)
	require.Equal(t, item.Get("encrypted_content").Exists(), done.Get("encrypted_content").Exists())
	whole := joined(item.Get(grammar.whole))
	require.Equal(t, whole, joined(done.Get(grammar.whole)))
	require.Equal(t, whole, deltas)
	require.Equal(t, whole, dones)
}

func joined(texts gjson.Result) string {
	var whole strings.Builder
	for _, text := range texts.Array() {
		whole.WriteString(text.Str)
	}
	return whole.String()
}
