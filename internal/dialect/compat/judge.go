package compat

import (
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
)

// judgedLength is how much of a message is read. Its cause comes first; a quote of the request may follow.
const judgedLength = 400

// rule fits a failure that has one of its statuses, if it lists any, and whose codes or words match, if it has those.
type rule struct {
	blame        dialect.Blame
	statuses     []int
	codes, words *regexp.Regexp
}

func anyOf(patterns ...string) *regexp.Regexp { return regexp.MustCompile(strings.Join(patterns, "|")) }

// rules say whose fault a failure is. The first that fits decides, and blameByStatus if none does.
var rules = []rule{
	// Google's and Alibaba's quotas are for one model, though they word them as OpenAI words an empty account.
	{blame: dialect.BlameModel, codes: anyOf(`resource_exhausted`), words: anyOf(`allocated quota exceeded`)},
	{blame: dialect.BlameKey, statuses: []int{http.StatusUnauthorized, http.StatusPaymentRequired}},
	{
		blame: dialect.BlameKey,
		codes: anyOf(
			`authenticat|invalid_?api_?key|api_?key_(invalid|expired)|token_(expired|invalidated|revoked)`,
			`billing|insufficient_(user_)?(quota|balance|credit|funds)|current_quota|usage_limit|arrearage|overdue`,
			`(account|organization|access)_(deactivated|restricted|terminated|suspended)`,
			`blocked_api_access|budget_exceeded|expired_key|failed_precondition`),
		words: anyOf(
			`credit balance|insufficient (account )?(balance|credit|funds|quota)|exceeded your current quota`,
			`(out of|not enough|used all available|requires more|have any) credits|api usage limits|spending limit`,
			`(invalid|incorrect|wrong|expired) (x-)?api[ _-]?key`,
			`api[ _-]?key (\w+ ){0,4}(not valid|invalid|expired|incorrect|disabled|revoked|leaked|not found)`,
			`(organization|account|workspace) (\S+ ){0,4}(disabled|deactivated|suspended|terminated|banned|overdue)`,
			`in good standing|余额不足|欠费|额度不足|额度已用尽|无效的令牌|令牌已过期`),
	},
	{blame: dialect.BlameModel, codes: anyOf(`rate_?limit|too_?many_?requests|throttl`)},
	{blame: dialect.BlameModel, statuses: []int{http.StatusTooManyRequests}},
	{
		blame: dialect.BlameRequest,
		codes: anyOf(
			`context_length|request_too_large|invalid_(prompt|encrypted)|previous_response_not_found|_image|image_`,
			`content_?filter|_policy|policyviolation|moderation|data_?inspection|sensitive`),
	},
	{
		blame: dialect.BlameModelAtRoute,
		words: anyOf(`only supported in v1/responses|not supported in the v1/chat/completions`,
			`does not support (the )?responses`),
	},
	{
		blame: dialect.BlameModel,
		codes: anyOf(`model_?(not_?(found|supported|available|open)|decommissioned)|(unknown|invalid)_model`,
			`deploymentnotfound`),
		words: anyOf(
			`models?(/\S+| \S+)? (does not exist|not exist|not found|is not (available|supported|found)( for| when|\.|$))`,
			`model( \S+)? has been (decommissioned|deprecated|retired)|(unknown|invalid|no such) model( name| id|[:,.]|$)`,
			`not a valid model|access to (the )?model|no endpoints found for|no available channel|无可用渠道|模型不存在`),
	},
	{
		blame: dialect.BlameRequest,
		words: anyOf(
			`prompt is too long|maximum context length|exceeds the context window|no endpoints found that`,
			`flagged|requires moderation|content (management |filtering )?policy|violates (our )?usage`,
			`safety system|inappropriate content|sensitive (content|words)|new_sensitive|敏感|access the file`),
	},
	// A 404 may be for something that the request names, for the model, or else for the route.
	{
		blame: dialect.BlameRequest, statuses: []int{http.StatusNotFound},
		words: anyOf(`\b(item|file|response|container|vector store|prompt|skill)\b.*not found|no such (file|item)`),
	},
	{blame: dialect.BlameModel, statuses: []int{http.StatusNotFound, http.StatusOK}, words: anyOf(`^model: `)},
	{blame: dialect.BlameModel, statuses: []int{http.StatusNotFound}, words: anyOf(`\bmodels?\b`)},
	{blame: dialect.BlameRoute, codes: anyOf(`unknown_url`), words: anyOf(`^(invalid|unknown request) url`)},
	// Without a failing status, the type stands in for one.
	{blame: dialect.BlameKey, statuses: []int{http.StatusOK}, codes: anyOf(`permission|api_key|quota`)},
	{blame: dialect.BlameRequest, statuses: []int{http.StatusOK}, codes: anyOf(`invalid_|bad_?request`)},
}

var (
	openingQuote = regexp.MustCompile("(^|\\W)['\"`]")
	tooLong      = anyOf(
		`prompt is too long|maximum context length|exceeds the context window|maximum prompt length`,
		`input token count.* exceeds the maximum|exceeded model token limit|range of input length`)
	// validation is how upstreams begin to say that a field is wrong. What follows may repeat it without quotes.
	validation = anyOf(
		`^[\w\[\]]+(\.[^.:]+)+:|extra inputs|input should|input tag|field required|validation error|deserialize|unmarshal`,
		`(unknown|unrecognized|unexpected|unsupported) (request )?(field|parameter|argument|variant|name|value|role|tool)`,
		`invalid (value|type|json|schema|param)|failed to (download|fetch)|error while downloading`)
)

// Judge is for dialect.Dialect.
func (Replies) Judge(status int, body []byte) dialect.Problem {
	read := readFailure(status, body)
	foreign := slices.Contains(read.codes, "invalid_encrypted_content")
	problem := dialect.Problem{Blame: read.blame(), Message: read.message, Foreign: foreign}
	problem.TooLong = slices.Contains(read.codes, "context_length_exceeded") || tooLong.MatchString(read.words())
	return problem
}

func (f failure) blame() dialect.Blame {
	codes := strings.ToLower(strings.Join(f.codes, " "))
	words, otherwise := f.words(), f.blameByStatus()
	if f.isAboutAField() {
		words, otherwise = "", dialect.BlameRequest
	}
	for _, row := range rules {
		if row.fits(f.status, codes, words) {
			return row.blame
		}
	}
	return otherwise
}

func (r rule) fits(status int, codes, words string) bool {
	if r.statuses != nil && !slices.Contains(r.statuses, status) {
		return false
	}
	if r.codes == nil && r.words == nil {
		return true
	}
	return (r.codes != nil && r.codes.MatchString(codes)) || (r.words != nil && r.words.MatchString(words))
}

// words gives the part of the message that is the upstream's own verdict. A page has none.
func (f failure) words() string {
	if !f.isJSON && (f.status == http.StatusNotFound || strings.Contains(f.message, "</")) {
		return ""
	}
	return strings.Join(strings.Fields(beginning(withoutQuotes(f.cause))), " ")
}

func beginning(message string) string { return strings.ToLower(check.Clip(message, judgedLength)) }

// withoutQuotes drops all from the first quote to the last, since it may be the caller's text, with quotes of its own.
func withoutQuotes(message string) string {
	opening := openingQuote.FindStringIndex(message)
	if opening == nil {
		return message
	}
	before, rest := message[:opening[1]-1], message[opening[1]:]
	closing := strings.LastIndexAny(rest, "'\"`")
	if closing < 0 {
		return before
	}
	return before + rest[closing+1:]
}

func (f failure) isAboutAField() bool {
	statuses := []int{http.StatusOK, http.StatusBadRequest, http.StatusForbidden, http.StatusUnprocessableEntity}
	if !slices.Contains(statuses, f.status) || (!f.isJSON && f.status != http.StatusBadRequest) {
		return false
	}
	// LiteLLM writes a missing field as Python does.
	namesOne := !slices.Contains([]string{"", "None", "model"}, f.param)
	return namesOne || validation.MatchString(beginning(f.cause))
}

// statusFlexIsFull is how Groq says that it has no capacity.
const statusFlexIsFull = 498

func (f failure) blameByStatus() dialect.Blame {
	switch f.status {
	case http.StatusForbidden:
		if !f.isJSON {
			// A firewall before the upstream answered.
			return dialect.BlameUpstream
		}
		return dialect.BlameKey
	case http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusGone, http.StatusNotImplemented:
		return dialect.BlameRoute
	case http.StatusRequestTimeout, http.StatusFailedDependency, statusFlexIsFull:
		return dialect.BlameUpstream
	}
	if f.status/100 == 4 {
		return dialect.BlameRequest
	}
	return dialect.BlameUpstream
}
