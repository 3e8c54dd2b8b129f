// Reads calls as JSON, and writes what genai-prices itself charges for each, on every model of some providers.
import { readFileSync } from "node:fs";
import { calcPrice, waitForUpdate } from "@pydantic/genai-prices";

/** @typedef {{name: string, service: string, usage: Record<string, number>}} Call */
/** @type {{at: string, providers: string[], calls: Call[]}} */
const question = JSON.parse(readFileSync(0, "utf8"));
const timestamp = new Date(question.at);

/**
 * @param {import("@pydantic/genai-prices").Provider} provider
 * @param {import("@pydantic/genai-prices").ModelInfo} model
 * @returns {Record<string, number>} dollars by call, for the calls whose service the model has
 */
function charges(provider, model) {
  const services = (model.price_variants ?? []).map((variant) => variant.when.service_tier);
  // The model is handed over alone, since some ids do not fit their own rule.
  const alone = { ...provider, models: [{ ...model, match: { equals: model.id } }] };
  const calls = question.calls.filter((call) => !call.service || services.includes(call.service));
  return Object.fromEntries(
    calls.map((call) => {
      const priceContext = call.service ? { service_tier: call.service } : undefined;
      return [call.name, calcPrice(call.usage, model.id, { provider: alone, timestamp, priceContext }).total_price];
    }),
  );
}

const providers = (await waitForUpdate()).filter((provider) => question.providers.includes(provider.id));
const answers = providers.flatMap((provider) =>
  provider.models.map((model) => ({ provider: provider.name, model: model.id, dollars: charges(provider, model) })),
);
console.log(JSON.stringify(answers));
