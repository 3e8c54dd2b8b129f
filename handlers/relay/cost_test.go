package relay_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
)

const unknownCost money.Micros = -1

func (r *rig) setCost(u *upstream, fields string) {
	r.Token().JSON(http.MethodPatch, fmt.Sprint("/api/admin/channels/", u.id), "{"+fields+"}").Is(200)
}

func TestEachCallKeepsItsCost(t *testing.T) {
	const ofPrice, listed = `"cost_basis":"price","cost_percent":`, `"model_map":{"m":"gpt-4o-2024-08-06"},"cost_percent":`
	for name, row := range map[string]struct {
		channel, usage string
		cost           money.Micros
	}{
		"nothing is said":                {"", "", unknownCost},
		"of the site's price":            {ofPrice + "70", "", 3150},
		"above the price":                {ofPrice + "120", "", 5400},
		"of the upstream's listing":      {listed + "50", "", (2500 + 1000) / 2},
		"of a model with no list":        {`"cost_percent":50`, "", unknownCost},
		"free, whatever the model":       {`"cost_percent":0`, "", 0},
		"OpenRouter's wins":              {ofPrice + "70", `,"cost":0.000123`, 123},
		"rounded up":                     {"", `,"cost":0.0001231`, 124},
		"with the site's own key":        {"", `,"cost":0.0001,"is_byok":true,"cost_details":{"upstream_inference_cost":0.002}`, 2100},
		"xAI's ticks":                    {"", `,"cost_in_usd_ticks":12340000`, 1234},
		"Perplexity's sum":               {"", `,"cost":{"request_cost":0.005,"total_cost":0.006}`, 6000},
		"a key of which no cost is told": {ofPrice + "70", `,"cost":0,"is_byok":true,"cost_details":{"upstream_inference_cost":null}`, 3150},
		"a service that the list lacks":  {listed + "50", `,"speed":"ludicrous"`, unknownCost},
		"searches that the list lacks":   {`"model_map":{"m":"deepseek-chat"},"cost_percent":50`, `,"num_search_queries":2`, unknownCost},
		"a reported zero":                {ofPrice + "70", `,"cost":0`, 0},
		"a report that is no cost":       {ofPrice + "70", `,"cost":-1`, 3150},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.setCost(r.serve(chatPath, replies(200, `{"usage":{`+chatCounts+row.usage+`}}`)), row.channel)
			r.post(chatPath, plain).Is(200)
			event := r.only()
			require.Equal(t, money.Micros(4500), event.Charge)
			cost := unknownCost
			if event.UpstreamCost != nil {
				cost = *event.UpstreamCost
			}
			require.Equal(t, row.cost, cost)
		})
	}
}

func TestTheCostIsThatOfTheChannelThatAnswered(t *testing.T) {
	r := newRig(t)
	r.setCost(r.serve(chatPath, replies(500, `{}`)), `"cost_basis":"price","cost_percent":10`)
	r.setCost(r.serve(chatPath, replies(200, `{"usage":{`+chatCounts+`}}`)), `"cost_basis":"price","cost_percent":90`)
	r.post(chatPath, plain).Is(200)
	page := r.Root().Get(fmt.Sprint("/admin/usage/events/", r.only().ID))
	require.Contains(t, page.Words("main"), "Cost $0.00405 (90% of the site's price) Margin $0.00045")
}

func TestWhatFailedAttemptsReportIsPartOfTheCost(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		const fails = `{"error":{"message":"Overloaded.","code":503},"usage":{"prompt_tokens":5,"cost":0.02}}`
		r.serve(chatPath, streams(data(fails)))
		r.post(chatPath, streamed)
		require.Equal(t, ledger.Void, r.only().State)
		require.Equal(t, 2*money.Cent, *r.only().UpstreamCost)

		r.Clock.Advance(time.Hour)
		early := data(`{"choices":[{"delta":{"role":"assistant"}}],"usage":{"prompt_tokens":1000,"cost":0}}`)
		r.setCost(r.serve(chatPath, streams(early, chatText)), `"cost_basis":"price","cost_percent":100`)
		r.post(chatPath, streamed)
		require.Equal(t, 2*money.Cent+3045, *r.events()[0].UpstreamCost, "a report that output follows is not the last")
		require.EqualValues(t, 43_045, r.Token().Get("/api/admin/usage").JSON("items.0.cost_usd_micros").Int())
		r.RequireSoundBooks(t)
	})
}

func TestGatewaysOtherCostsAreHiddenAndAModelsWordsAreNot(t *testing.T) {
	const call = `{"id":"x","content":[{"type":"tool_use","input":{"cost":7, "usage":{"cost":8}}}],"usage":{` + messagesCounts + `}}`
	for name, row := range map[string]struct {
		status      int
		reply, told string
	}{
		"Vercel": {
			200,
			`{"choices":[{"message":{"content":"cost","provider_metadata":{"gateway":{"marketCost":"0.1","id":"g"}}}}],` +
				`"usage":{` + chatCounts + `,"market_cost":0.1}}`,
			`{"choices":[{"message":{"content":"cost","provider_metadata":{"gateway":{"id":"g"}}}}],"usage":{` + chatCounts + `}}`,
		},
		"at the top": {200, `{"usage":{` + chatCounts + `},"cost":"0.1"}`, `{"usage":{` + chatCounts + `},"cost":"0.0045"}`},
		"a refusal": {
			400, `{"error":{"message":"No."},"usage":{"cost":0.1}}`, `{"error":{"message":"No."},"usage":{"cost":0.00}}`,
		},
		"a tool's arguments": {200, call, call},
	} {
		r := newRig(t)
		r.serve(chatPath, replies(row.status, row.reply))
		require.Equal(t, row.told, r.post(chatPath, plain).Is(row.status).Body, name)
	}
}

func TestNoCostReachesAUser(t *testing.T) {
	const usage = `"usage":{` + chatCounts + `,"cost":0.003777,"cost_in_usd_ticks":37770000,` +
		`"cost_details":{"upstream_inference_cost":0.003777}}`
	const told = `{` + chatCounts + `,"cost":0.0045,"cost_in_usd_ticks":45000000}`
	r := newRig(t)
	r.serve(chatPath, inTurn(
		replies(200, `{`+usage+`}`),
		streams(chatText, data(`{"choices":[{"finish_reason":"stop"}],`+usage+`}`), chatDone),
		streams(named("response.completed", `,"response":{`+usage+`}`)),
	))
	seen := []string{r.post(chatPath, plain).Body, r.post(chatPath, streamed).Body, r.post(responsesPath, streamed).Body}
	for i, body := range seen {
		require.Contains(t, body, told, "a client that reads the cost gets its own charge")
		require.Equal(t, money.Micros(3777), *r.events()[i].UpstreamCost)
	}
	owner := r.owner()
	for _, path := range []string{
		"/usage", "/usage/export", "/usage/statement", "/models", fmt.Sprint("/usage/events/", r.events()[0].ID),
		"/api/usage/events", "/api/usage/windows",
	} {
		seen = append(seen, owner.Get(path).Is(200).Body)
	}
	for _, body := range seen {
		for _, secret := range []string{"003777", ":3777", "0.011331", "Margin", "upstream_cost"} {
			require.NotContains(t, body, secret)
		}
	}
	owner.Get("/api/admin/usage").Is(http.StatusForbidden)
	require.Contains(t, r.Root().Get("/admin/usage/export").Body, ",0.003777")
}

// makeCostedCalls makes two calls to m that the plan pays and cost 80%, one to n from the balance that costs 120%,
// one that fails, and a day later one to n whose cost is unknown.
func makeCostedCalls(r *rig) (cheap, dear *upstream) {
	answer := replies(200, `{"usage":{`+chatCounts+`}}`)
	cheap = r.serve(chatPath, inTurn(answer, answer, replies(400, `{"error":{"message":"No."}}`)))
	dear = r.serve(chatPath, answer)
	r.setCost(cheap, `"name":"cheap","cost_basis":"price","cost_percent":80`)
	r.setCost(dear, `"name":"dear","cost_basis":"price","cost_percent":120`)
	r.edit(dear, channel.Input{Models: &[]string{"n"}})
	r.price("n", money.Dollar, 0)
	r.coverOnly([]string{"m"}, 0)
	for _, body := range []string{plain, plain, plain, `{"model":"n"}`} {
		r.post(chatPath, body)
	}
	r.Clock.Advance(24 * time.Hour)
	r.setCost(dear, `"cost_percent":null`)
	r.post(chatPath, `{"model":"n"}`).Is(200)
	return cheap, dear
}

func TestUsageSetsChargesAgainstCosts(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		first := r.Clock.Now().Format(time.DateOnly)
		cheap, dear := makeCostedCalls(r)
		second := r.Clock.Now().Format(time.DateOnly)
		for query, want := range map[string]string{
			"":                        `[["` + first + `",4,10000,8400,9000,1000],["` + second + `",1,1000,null,0,1000]]`,
			"by=model":                `[["m",3,9000,7200,9000,0],["n",2,2000,null,0,2000]]`,
			"by=channel&to=" + first:  fmt.Sprintf(`[["%d",3,9000,7200,9000,0],["%d",1,1000,1200,0,1000]]`, cheap.id, dear.id),
			"by=user&to=" + first:     fmt.Sprintf(`[["%d",4,10000,8400,9000,1000]]`, r.key.UserID),
			"by=user&from=2040-01-01": `[]`,
		} {
			const figures = "items.#.[key,calls,usd_micros,cost_usd_micros,plan_usd_micros,balance_usd_micros]"
			require.Equal(t, want, r.Token().Get("/api/admin/usage?"+query).Is(200).JSON(figures).Raw, query)
		}
		require.Equal(t, "by", r.Token().Get("/api/admin/usage?by=key").JSON("error.details.field").Str)

		page := r.Root().Get("/admin/usage")
		for payer, want := range map[string]string{
			"all":     "Charged $0.011 Cost $0.0084 in part Margin $0.0016 in part (16%)",
			"plan":    "Charged $0.009 Cost $0.0072 Margin $0.0018 (20%)",
			"balance": "Charged $0.002 Cost $0.0012 in part Margin -$0.0002 in part (-20%)",
		} {
			require.Equal(t, want, page.Words("[data-payer="+payer+"] dl"))
		}
		require.Contains(t, page.Words("main"), "Calls whose cost is unknown: 1, charged $0.001.")
		require.Contains(t, page.Words("tr:contains(cheap)"), "cheap $0.009 $0.0072 $0.0018 $0.009 $0.00 3")
		require.Equal(t, "Charged $0.001 Cost Unknown Margin Unknown",
			r.Root().Get("/admin/usage?from="+second).Words("[data-payer=all] dl"))
	})
}

func TestCheckFindsACostThatTheRollupsLack(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		makeCostedCalls(r)
		r.RequireSoundBooks(t)
		r.Database.Exec(t, "UPDATE usage_events SET upstream_cost = upstream_cost + 1 WHERE cost = 4500 AND id = "+fmt.Sprint(r.events()[4].ID))
		var found []string
		for _, difference := range modeltest.Must(r.Ledger.Check(t.Context())) {
			found = append(found, difference.String())
		}
		require.Len(t, found, 8, "two figures in each of the four scopes")
		require.Contains(t, strings.Join(found, "\n"), "rollups: plan_upstream_cost (scope=-2")
	})
}

func TestAChannelsCostIsChecked(t *testing.T) {
	r := newRig(t)
	path := fmt.Sprint("/api/admin/channels/", r.serve(chatPath, replies(200, chatReply)).id)
	for body, field := range map[string]string{
		`{"cost_percent":-1}`: "cost_percent",
		fmt.Sprintf(`{"cost_percent":%d}`, price.MaxPercent+1): "cost_percent",
		`{"cost_percent":7.5}`:                                 "cost_percent",
		`{"cost_basis":"invoice"}`:                             "cost_basis",
	} {
		require.Equal(t, field, r.Token().JSON(http.MethodPatch, path, body).JSON("error.details.field").Str, body)
	}
	require.Equal(t, `[null,"list"]`, r.Token().Get(path).JSON("[cost_percent,cost_basis]").Raw)
}
