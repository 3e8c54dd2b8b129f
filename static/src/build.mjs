// Copies the pinned third-party assets into static/: htmx, the icons in use, and their licences.
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8");

/** @returns {string[]} the icon names that the views mention */
function iconNames() {
  const sources = readdirSync("views", { recursive: true, encoding: "utf8" }).filter((name) => /(\.templ|(?<!_templ)\.go)$/.test(name));
  const uses = sources.flatMap((name) => [...read(`views/${name}`).matchAll(/(?:Icon\(|Icon: +|Empty\()"([a-z0-9-]+)"/g)]);
  return [...new Set(uses.map((use) => use[1]))].sort();
}

/** @param {string} name */
function symbol(name) {
  const path = `node_modules/lucide-static/icons/${name}.svg`;
  if (!existsSync(path)) throw new Error(`Lucide has no icon named ${name}`);
  const shapes = read(path).replace(/^[\s\S]*?<svg[^>]*>|<\/svg>\s*$/g, "").replace(/\s*\n\s*/g, " ").trim();
  return `<symbol id="${name}" viewBox="0 0 24 24">${shapes}</symbol>`;
}

/** @param {string} name */
function notice(name) {
  const { version } = JSON.parse(read(`node_modules/${name}/package.json`));
  return `== ${name} ${version} ==\n\n${read(`node_modules/${name}/LICENSE`).trim()}\n`;
}

copyFileSync("node_modules/htmx.org/dist/htmx.min.js", "static/htmx.min.js");
writeFileSync("static/icons.svg", `<svg xmlns="http://www.w3.org/2000/svg">\n${iconNames().map(symbol).join("\n")}\n</svg>\n`);
const shipped = ["htmx.org", "tailwindcss", "daisyui", "lucide-static", "@pydantic/genai-prices"];
writeFileSync("static/NOTICES.txt", shipped.map(notice).join("\n"));
