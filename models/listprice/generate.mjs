// Reduces the pinned genai-prices package to names and figures, in its own format, one model a line.
import { readFileSync, writeFileSync } from "node:fs";
import { waitForUpdate } from "@pydantic/genai-prices";

// The package does not say when it was published: npm view @pydantic/genai-prices time
const release = { version: "0.1.13", date: "2026-10-15" };

/** @param {import("@pydantic/genai-prices").ModelInfo} model */
function modelLine({ id, match, prices, price_variants }) {
  // The relay sends no batches.
  const variants = price_variants?.filter((variant) => variant.when.processing !== "batch");
  return JSON.stringify({ id, match, prices, price_variants: variants?.length ? variants : undefined });
}

/** @param {import("@pydantic/genai-prices").Provider} provider */
function providerLines({ id, name, models }) {
  return `{"id":${JSON.stringify(id)},"name":${JSON.stringify(name)},"models":[\n${models.map(modelLine).join(",\n")}\n]}`;
}

const { version } = JSON.parse(readFileSync("node_modules/@pydantic/genai-prices/package.json", "utf8"));
if (version !== release.version) {
  throw new Error(`genai-prices is ${version}: put that version and its date in models/listprice/generate.mjs`);
}
// With no update set up, this gives the data that the package comes with.
const providers = await waitForUpdate();
const lines = providers.map(providerLines).join(",\n");
writeFileSync("models/listprice/builtin.json", `{"date":"${release.date}","providers":[\n${lines}\n]}\n`);
