package responses

import (
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
)

// countSearch counts an item of output that is billed as a search. Opening a page that was found is not.
func countSearch(details *dialect.Details, item gjson.Result) {
	switch item.Get("type").Str {
	case "web_search_call":
		if action := item.Get("action.type").Str; (action == "" || action == "search") && !hasFailed(item) {
			details.Searches++
		}
	case "file_search_call":
		if !hasFailed(item) {
			details.FileSearches++
		}
	}
}

func hasFailed(item gjson.Result) bool { return item.Get("status").Str == "failed" }

// meterSearches counts a whole output. A stream's last event repeats its items, or at some upstreams has none.
func meterSearches(meter *dialect.Meter, output gjson.Result) {
	var listed dialect.Details
	for _, item := range output.ForEach {
		countSearch(&listed, item)
	}
	meter.Details.Searches = max(meter.Details.Searches, listed.Searches)
	meter.Details.FileSearches = max(meter.Details.FileSearches, listed.FileSearches)
}
