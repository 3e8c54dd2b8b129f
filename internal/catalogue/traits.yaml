# What models accept, as of December 2026. The first entry that matches counts. traits.go explains the fields.
# The figures follow the vendors' documentation and LiteLLM's list of models.

# Anthropic
- models: ["*claude-3-7*", "*claude-3.7*", "*claude-sonnet-4", "*claude-sonnet-4-0*", "*claude-sonnet-4-2025*"]
  output_limit: 64000
  needs_marks: true
  thinking: budget
  efforts: [none, low, medium, high]
  max_budget: 49152
  no_schemas: true
- models: ["*claude-3-5*", "*claude-3.5*"]
  output_limit: 8192
  needs_marks: true
  thinking: none
  no_schemas: true
- models: ["*claude-3*"]
  output_limit: 4096
  needs_marks: true
  thinking: none
  no_schemas: true
- models: ["*claude-opus-4", "*claude-opus-4-0*", "*claude-opus-4-2025*", "*claude-opus-4-1*", "*claude-opus-4.1*"]
  output_limit: 32000
  needs_marks: true
  thinking: budget
  efforts: [none, low, medium, high]
  max_budget: 24576
  no_schemas: true
- models: ["*claude-*-4-5*", "*claude-*-4.5*"]
  output_limit: 64000
  needs_marks: true
  thinking: budget
  efforts: [none, low, medium, high]
  max_budget: 49152
- models: ["*claude-sonnet-4-6*", "*claude-sonnet-4.6*"]
  output_limit: 64000
  needs_marks: true
  thinking: effort
  efforts: [none, low, medium, high, max]
  no_prefill: true
- models: ["*claude-opus-4-6*", "*claude-opus-4.6*"]
  output_limit: 128000
  needs_marks: true
  thinking: effort
  efforts: [none, low, medium, high, max]
  no_prefill: true
- models: ["*claude-opus-4*"]
  output_limit: 128000
  needs_marks: true
  thinking: effort
  efforts: [none, low, medium, high, xhigh, max]
  fixed_sampling: true
  no_prefill: true
- models: ["*claude-opus-5*", "*claude-sonnet-5*", "*claude-fable-5*"]
  output_limit: 128000
  needs_marks: true
  thinking: effort
  efforts: [low, medium, high, xhigh, max]
  fixed_sampling: true
  no_prefill: true
- models: ["*claude-*"]
  output_limit: 64000
  needs_marks: true
  thinking: effort
  efforts: [low, medium, high]
  fixed_sampling: true
  no_prefill: true

# OpenAI
- models: ["gpt-oss*"]
  output_limit: 32768
  thinking: effort
  efforts: [low, medium, high]
- models: ["gpt-4.1*"]
  output_limit: 32768
  thinking: none
  new_chat_fields: true
- models: ["gpt-4o-2024-05-13"]
  output_limit: 4096
  thinking: none
  no_schemas: true
- models: ["gpt-4o*"]
  output_limit: 16384
  thinking: none
  new_chat_fields: true
- models: ["gpt-3.5*", "gpt-35*", "gpt-4*", "chatgpt-4o*"]
  output_limit: 4096
  thinking: none
  no_schemas: true
- models: ["gpt-*-chat*"]
  output_limit: 16384
  thinking: none
  fixed_sampling: true
  new_chat_fields: true
- &openai-reasoning
  models: ["o1*", "o3*", "o4*", "codex-*"]
  output_limit: 100000
  api: responses
  thinking: effort
  efforts: [low, medium, high]
  fixed_sampling: true
  new_chat_fields: true
- {<<: *openai-reasoning, models: ["gpt-5-pro*"], output_limit: 128000, efforts: [high]}
- {<<: *openai-reasoning, models: ["gpt-*-pro*"], output_limit: 128000, efforts: [medium, high, xhigh]}
- {<<: *openai-reasoning, models: ["gpt-5.1-codex-mini*"], output_limit: 128000, efforts: [medium, high]}
- models: ["gpt-5.1-codex-max*", "gpt-5.2-codex*", "gpt-5.3-codex*"]
  <<: *openai-reasoning
  output_limit: 128000
  efforts: [low, medium, high, xhigh]
- {<<: *openai-reasoning, models: ["gpt-*-codex*"], output_limit: 128000}
- {<<: *openai-reasoning, models: ["gpt-5", "gpt-5-*"], output_limit: 128000, efforts: [minimal, low, medium, high]}
- {<<: *openai-reasoning, models: ["gpt-5.1*"], output_limit: 128000, efforts: [none, low, medium, high]}
- {<<: *openai-reasoning, models: ["gpt-5.*"], output_limit: 128000, efforts: [none, low, medium, high, xhigh]}
- {<<: *openai-reasoning, models: ["gpt-*"], output_limit: 128000}

# Google
- models: ["gemini-1*", "gemini-2.0*", "gemma*"]
  one_search_a_call: true
  output_limit: 8192
  thinking: none
- models: ["gemini-2.5-pro*"]
  one_search_a_call: true
  output_limit: 65535
  thinking: budget
  efforts: [low, medium, high]
  min_budget: 128
  max_budget: 32768
- models: ["gemini-2.5*"]
  one_search_a_call: true
  output_limit: 65535
  thinking: budget
  efforts: [none, low, medium, high]
  min_budget: 512
  max_budget: 24576
- &gemini-3
  models: ["gemini-3-pro*"]
  output_limit: 65535
  thinking: effort
  efforts: [low, high]
  signs_calls: true
- {<<: *gemini-3, models: ["gemini-3-flash*", "gemini-3.1-flash*"], efforts: [minimal, low, medium, high]}
- {<<: *gemini-3, models: ["gemini-*"], efforts: [low, medium, high]}

# Others
- &deepseek
  models: ["deepseek-reasoner*", "deepseek-v4*"]
  output_limit: 65536
  thinking: budget
  max_budget: 24576
  no_schemas: true
  needs_reasoning: true
- {<<: *deepseek, models: ["deepseek-*"], output_limit: 8192, needs_reasoning: false}
- {<<: *deepseek, models: ["kimi-k2.*", "kimi-k2-thinking*"], output_limit: 32768, fixed_sampling: true}
- models: ["glm-4.6*", "glm-4.7*", "glm-5*", "qwen3-coder*", "qwen3-max*"]
  output_limit: 32768
  thinking: budget
  max_budget: 24576
  no_schemas: true
- {models: ["grok-3-mini*"], output_limit: 32768, thinking: effort, efforts: [low, high]}
- {models: ["grok-*"], output_limit: 32768, thinking: budget, max_budget: 24576}
- models: ["*mistral-*", "ministral-*", "codestral-*", "devstral-*", "magistral-*", "pixtral-*"]
  output_limit: 8191
  thinking: none
  short_ids: true
  answers_results: true

# What nearly every server takes.
- models: ["*"]
  output_limit: 8192
  thinking: budget
  min_budget: 512
  max_budget: 24576
