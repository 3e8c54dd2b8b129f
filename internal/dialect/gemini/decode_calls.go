package gemini

import (
	"strconv"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
)

// outputNames are the members under which clients give a tool's plain text.
var outputNames = []string{"output", "result", "content"}

// openCalls pairs results with calls: by id, or else by name and order, since older models give no ids.
type openCalls struct {
	count  int
	byID   map[string]*openCall
	byName map[string][]*openCall
}

type openCall struct {
	id       string
	answered bool
}

func newOpenCalls() openCalls {
	return openCalls{byID: map[string]*openCall{}, byName: map[string][]*openCall{}}
}

func (o *openCalls) decodeCall(given *field.Object) dialect.Part {
	o.count++
	call := &dialect.Call{
		ID:        given.Get("id").Text(),
		Tool:      dialect.ToolName{Name: given.Get("name").Required().Name()},
		Arguments: given.Get("args").JSON(),
	}
	if call.ID == "" {
		call.ID = "call_" + strconv.Itoa(o.count)
	}
	open := &openCall{id: call.ID}
	o.byID[call.ID] = open
	o.byName[call.Tool.Name] = append(o.byName[call.Tool.Name], open)
	return dialect.Part{Kind: dialect.CallPart, Call: call, Field: given.Path()}
}

func (o *openCalls) decodeResult(given *field.Object) dialect.Part {
	result := &dialect.Result{CallID: o.answer(given.Get("id").Text(), given.Get("name").Text())}
	text, failed := textOfResponse(given.Get("response").JSON())
	result.Parts = []dialect.Part{dialect.Text(text)}
	result.IsError = failed
	for item := range given.Get("parts").Items() {
		result.Parts = append(result.Parts, decodeTextOrMedia(item.Object()))
	}
	return dialect.Part{Kind: dialect.ResultPart, Result: result, Field: given.Path()}
}

// answer gives the id of a result's call, or none.
func (o *openCalls) answer(id, name string) string {
	open := o.byID[id]
	for open == nil || open.answered {
		waiting := o.byName[name]
		if len(waiting) == 0 {
			return ""
		}
		open, o.byName[name] = waiting[0], waiting[1:]
	}
	open.answered = true
	return open.id
}

// textOfResponse takes a plain text out of the object that this API requires around it.
func textOfResponse(response string) (text string, failed bool) {
	members := gjson.Parse(response).Map()
	if len(members) != 1 {
		return response, false
	}
	if problem := members["error"]; problem.Str != "" || problem.Type == gjson.JSON {
		return problem.String(), true
	}
	for _, name := range outputNames {
		if output := members[name]; output.Type == gjson.String {
			return output.Str, false
		}
	}
	return response, false
}
