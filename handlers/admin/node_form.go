package admin

import (
	"strconv"
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/node"
)

func nodeInput(form *web.Input) node.Input {
	return node.Input{
		Name: form.Given("name"), Host: form.Given("host"), PollSeconds: form.GivenInt("poll_seconds"),
		ResetDay: form.GivenInt("reset_day"), ResetTimeZone: form.Given("reset_time_zone"),
		TrafficPercent: givenPercent(form, "traffic_percent"), SortOrder: form.GivenInt("sort_order"),
		Version: form.Version(),
	}
}

// givenPercent reads "150" or "150%". An empty field is refused, where reading it as 0 would make a node free.
func givenPercent(form *web.Input, name string) *int {
	text := form.Given(name)
	if text == nil {
		return nil
	}
	percent, err := strconv.Atoi(strings.TrimSpace(strings.TrimRight(*text, " %％")))
	if err != nil {
		form.Fail(fault.Invalid(name, "Enter a whole percentage, such as 150."))
	}
	return &percent
}
