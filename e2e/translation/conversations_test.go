package translation

import (
	"strings"

	"github.com/stile-console/stile/e2e/provider"
)

var (
	hello    = []turn{after(user("Hello.")).model(says("Hi."))}
	askTime  = []turn{after(user("What time is it?")).model(calls(whatTime))}
	longID   = "functions.weather:0|" + strings.Repeat("x", 70)
	thinking = []turn{
		after(user("Weather?")).model(thinks("I need "+awkward, calls(inParis, inBeijing))),
		after(result(inParis, "Sun"), result(inBeijing, "Rain")).model(thinks("And the time.", calls(whatTime))),
		after(result(whatTime, "Noon")).model(thinks("That is all.", says("Sun and rain at noon."))),
		after(user("Thanks.")).model(says("Welcome.")),
	}
)

var conversations = []conversation{
	{name: "text", check: requireCacheMarks, turns: []turn{
		after(system("Be brief."), system("Be kind."), user(awkward)).model(says(awkward)),
		after(user("Again.")).model(says("No.")),
	}},
	{name: "a later system message", only: hasSystemRole, turns: []turn{
		after(system("Be brief."), user("Hi."), assistant("Hello."), user("Go on."), system("Use French.")).
			model(says("Oui.")),
	}},
	{name: "an image and a PDF", turns: []turn{
		after(user("Look."), image(picture), file(paper)).model(says("A dot.")),
	}},
	{name: "an image by URL", only: takesImageURLs, turns: []turn{
		after(user("Look."), image("https://images.example/dot.png")).model(says("A dot.")),
	}},
	{name: "parallel calls", ask: settings{tools: tools}, turns: []turn{
		after(user("Weather?")).model(provider.Answer{Text: "Looking.", Calls: []provider.Call{inParis, inBeijing}}),
		after(result(inParis, "Sun"), result(inBeijing, awkward), user("Be quick.")).model(says("Sun.")),
	}},
	{name: "the same call twice, without arguments", ask: settings{tools: tools}, turns: []turn{
		after(user("What time is it?")).model(calls(whatTime)),
		after(result(whatTime, "Noon")).model(calls(whatTime)),
		after(result(whatTime, "Past noon")).model(says("Past noon.")),
	}},
	{name: "a result with an image", ask: settings{tools: tools}, turns: []turn{
		after(user("Show me.")).model(calls(inParis, inBeijing)),
		after(result(inParis, "Sun"), result(inBeijing, "A map"), image(picture)).model(says("A dot.")),
	}},
	{name: "a failed call", ask: settings{tools: tools}, only: marksErrors, turns: []turn{
		after(user("What time is it?")).model(calls(whatTime)),
		after(failed(whatTime, "It has stopped")).model(says("No idea.")),
	}},
	{name: "a history with a long and odd id", ask: settings{tools: tools}, only: isTranslated, turns: []turn{
		after(user("Weather?"), called(withID(inParis, longID)), result(withID(inParis, longID), "Sun")).
			model(says("Sun.")),
	}},
	{name: "JSON output", ask: settings{format: citySchema}, turns: []turn{
		after(user("Name a city.")).model(says(`{"city":"Paris"}`)),
	}},
	{name: "a limit that is reached", ask: settings{limit: 300}, check: requireLimit(300), turns: []turn{
		after(user("Go on.")).model(provider.Answer{Text: "And so", Stop: provider.TooLong}),
	}},
	{name: "a filtered answer without text", turns: []turn{
		after(user("Say something rude.")).model(provider.Answer{Stop: provider.Filtered}),
	}},
	{name: "high effort", ask: settings{tools: tools, effort: "high"}, check: requireEffort("high"), turns: thinking},
	{name: "reasoning that was not asked for", ask: settings{tools: tools}, only: isTranslated, turns: thinking[:2]},
}

// options differ only in the request, so they need not be streamed as well.
var options = []conversation{
	{name: "no tool", ask: settings{tools: tools, choice: "none"}, turns: hello},
	{name: "any tool", ask: settings{tools: tools, choice: "required"}, turns: askTime},
	{name: "a named tool", ask: settings{tools: tools, choice: "clock"}, turns: askTime},
	{name: "serial calls", ask: settings{tools: tools, notParallel: true}, only: isWithoutGemini, turns: askTime},
	{name: "stop sequences", ask: settings{stops: []string{"END", "\n#"}}, only: isWithoutResponses, turns: hello},
	{name: "a limit above the model's", ask: settings{limit: 500_000}, check: requireLimit(500_000), turns: hello},
	{name: "temperature", ask: settings{temperature: 0.5}, check: requireTemperature(0.5), turns: hello},
	{name: "low effort", ask: settings{effort: "low", temperature: 0.5}, only: isTranslated,
		check: requireEffort("low"), turns: hello},
	{name: "an effort that some models lack", ask: settings{effort: "xhigh"}, only: isTranslated,
		check: requireEffort(""), turns: hello},
	{name: "a thinking budget", ask: settings{effort: "low", byBudget: true}, only: hasBudgets,
		check: requireEffort(""), turns: hello},
	{name: "effort with a forced tool", ask: settings{tools: tools, choice: "required", effort: "high"},
		only: isTranslated, turns: askTime},
	{name: "effort with a small limit", ask: settings{limit: 500, effort: "high"}, only: isTranslated, turns: hello},
}
