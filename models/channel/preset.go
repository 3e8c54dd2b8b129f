package channel

import (
	"slices"

	"github.com/stile-console/stile/internal/phrase"
)

// Preset is how to reach one API of a well-known provider.
type Preset struct {
	Provider phrase.Text
	Kind     Kind
	// BaseURL ends in its version, so it need not be exact. A name in braces is left to be filled in.
	BaseURL string
	Auth    Auth
}

// chatOnly are the providers that are not known to have Responses. Translation serves its callers there.
var chatOnly = []phrase.Text{
	"DeepSeek", "Gemini", "MiniMax", "Mistral", "Moonshot Kimi", "Moonshot Kimi, China", "SiliconFlow",
	"Z.ai GLM", "Zhipu GLM, China",
}

// APIs lists those of OptionalAPIs to tick.
func (p Preset) APIs() []string {
	if p.Kind == OpenAI && slices.Contains(chatOnly, p.Provider) {
		return []string{ChatAPI}
	}
	return OptionalAPIs()
}

// Presets has each provider's main API first. Those that copy Anthropic's API mostly document a bearer token for it.
var Presets = []Preset{
	{"OpenAI", OpenAI, "https://api.openai.com/v1", VendorAuth},
	{"Anthropic", Anthropic, "https://api.anthropic.com/v1", VendorAuth},
	{"Azure OpenAI", OpenAI, "https://{resource}.openai.azure.com/openai/v1", APIKeyAuth},
	{"Claude on Azure", Anthropic, "https://{resource}.services.ai.azure.com/anthropic/v1", VendorAuth},
	{"DeepSeek", OpenAI, "https://api.deepseek.com/v1", VendorAuth},
	{"DeepSeek", Anthropic, "https://api.deepseek.com/anthropic/v1", VendorAuth},
	{"Gemini", Gemini, "https://generativelanguage.googleapis.com/v1beta", VendorAuth},
	{"Gemini", OpenAI, "https://generativelanguage.googleapis.com/v1beta/openai", VendorAuth},
	{"Groq", OpenAI, "https://api.groq.com/openai/v1", VendorAuth},
	{"MiniMax", OpenAI, "https://api.minimax.io/v1", VendorAuth},
	{"MiniMax", Anthropic, "https://api.minimax.io/anthropic/v1", BearerAuth},
	{"Mistral", OpenAI, "https://api.mistral.ai/v1", VendorAuth},
	{"Moonshot Kimi", OpenAI, "https://api.moonshot.ai/v1", VendorAuth},
	{"Moonshot Kimi", Anthropic, "https://api.moonshot.ai/anthropic/v1", BearerAuth},
	{"Moonshot Kimi, China", OpenAI, "https://api.moonshot.cn/v1", VendorAuth},
	{"Moonshot Kimi, China", Anthropic, "https://api.moonshot.cn/anthropic/v1", BearerAuth},
	{"Ollama", OpenAI, "http://127.0.0.1:11434/v1", VendorAuth},
	{"Ollama", Anthropic, "http://127.0.0.1:11434/v1", BearerAuth},
	{"OpenRouter", OpenAI, "https://openrouter.ai/api/v1", VendorAuth},
	{"OpenRouter", Anthropic, "https://openrouter.ai/api/v1", BearerAuth},
	{"Qwen DashScope", OpenAI, "https://dashscope-intl.aliyuncs.com/compatible-mode/v1", VendorAuth},
	{"Qwen DashScope", Anthropic, "https://dashscope-intl.aliyuncs.com/apps/anthropic/v1", BearerAuth},
	{"Qwen DashScope, China", OpenAI, "https://dashscope.aliyuncs.com/compatible-mode/v1", VendorAuth},
	{"Qwen DashScope, China", Anthropic, "https://dashscope.aliyuncs.com/apps/anthropic/v1", BearerAuth},
	{"SiliconFlow", OpenAI, "https://api.siliconflow.cn/v1", VendorAuth},
	{"SiliconFlow", Anthropic, "https://api.siliconflow.cn/v1", BearerAuth},
	{"Volcengine Ark", OpenAI, "https://ark.cn-beijing.volces.com/api/v3", VendorAuth},
	{"Volcengine Ark", Anthropic, "https://ark.cn-beijing.volces.com/api/compatible/v1", BearerAuth},
	{"xAI", OpenAI, "https://api.x.ai/v1", VendorAuth},
	{"Z.ai GLM", OpenAI, "https://api.z.ai/api/paas/v4", VendorAuth},
	{"Z.ai GLM", Anthropic, "https://api.z.ai/api/anthropic/v1", BearerAuth},
	{"Zhipu GLM, China", OpenAI, "https://open.bigmodel.cn/api/paas/v4", VendorAuth},
	{"Zhipu GLM, China", Anthropic, "https://open.bigmodel.cn/api/anthropic/v1", BearerAuth},
}
