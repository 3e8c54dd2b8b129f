// Sends a question, and shows the answer as it comes. The server renders every piece of markup.
// @ts-check

/** @typedef {{path?: string, question?: string, answer?: string, text?: string, done?: boolean}} Update */

const log = /** @type {HTMLElement} */ (document.getElementById("messages"));
const form = /** @type {HTMLFormElement | null} */ (document.getElementById("composer"));
const nearEndPixels = 80;

/** @param {string} markup */
const parse = (markup) => /** @type {HTMLElement} */ (new DOMParser().parseFromString(markup, "text/html").body.firstElementChild);

/**
 * @param {ReadableStream<Uint8Array>} body
 * @returns {AsyncGenerator<Update>}
 */
async function* updatesOf(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (pending + chunk.value).split("\n");
    pending = lines.pop() ?? "";
    for (const line of lines) yield JSON.parse(line);
  }
}

/**
 * Adds text to the end of an answer until its next rendering.
 * @param {Element} answer
 * @param {string} text
 */
function append(answer, text) {
  let last = answer.querySelector(".markdown");
  while (last?.lastElementChild?.matches("p, ul, ol, li, pre, pre > code, blockquote")) last = last.lastElementChild;
  last?.append(text);
}

/** @param {HTMLFormElement} form */
function wire(form) {
  const { content, send, stop } = /** @type {{content: HTMLTextAreaElement, send: HTMLButtonElement, stop: HTMLButtonElement}} */ (/** @type {unknown} */ (form.elements));
  const problem = /** @type {HTMLElement} */ (form.querySelector("[role=alert]"));
  let running = new AbortController();

  /** @param {boolean} busy */
  function setBusy(busy) {
    send.hidden = send.disabled = busy;
    stop.hidden = !busy;
    log.setAttribute("aria-busy", String(busy));
    content.focus();
  }

  /** @param {string} text */
  function complain(text) {
    problem.textContent = text;
    problem.hidden = !text;
  }

  /** @param {string} path */
  function adopt(path) {
    if (path === form.getAttribute("action")) return;
    form.setAttribute("action", path);
    history.replaceState(null, "", path);
    // @ts-expect-error htmx is a global.
    htmx.ajax("GET", path, { target: "#results", select: "#results", swap: "outerHTML" });
  }

  /** @param {ReadableStream<Uint8Array>} body */
  async function show(body) {
    let done = false;
    let answer = document.createElement("article");
    try {
      for await (const update of updatesOf(body)) {
        const following = log.scrollHeight - log.scrollTop - log.clientHeight < nearEndPixels;
        if (update.path && update.question) {
          log.querySelector("[data-placeholder]")?.remove();
          log.append(parse(update.question), answer);
          content.value = "";
          adopt(update.path);
        }
        if (update.answer) {
          const rendered = parse(update.answer);
          answer.replaceWith(rendered);
          answer = rendered;
        }
        if (update.text) append(answer, update.text);
        if (following || update.question) log.scrollTop = log.scrollHeight;
        done = update.done ?? false;
      }
    } finally {
      if (!done) answer.append(Object.assign(document.createElement("p"), { className: "text-warning mt-2 text-xs", textContent: form.dataset.stopped }));
    }
  }

  async function ask() {
    const body = new FormData(form);
    const reply = await fetch(form.action, { method: "POST", body, headers: { "HX-Request": "true" }, signal: running.signal });
    const elsewhere = reply.headers.get("HX-Redirect");
    if (elsewhere) location.assign(elsewhere);
    else if (reply.headers.has("Stile-Fault")) complain(parse(await reply.text()).textContent ?? "");
    else if (reply.ok && reply.body) await show(reply.body);
    else throw new Error(reply.statusText);
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (send.disabled) return;
    running = new AbortController();
    complain("");
    setBusy(true);
    ask()
      .catch(() => running.signal.aborted || complain(document.body.dataset.offline ?? ""))
      .finally(() => setBusy(false));
  });
  stop.addEventListener("click", () => running.abort());
  content.addEventListener("keydown", (event) => {
    // Enter also confirms a word in an input method, which must not send.
    if (event.key !== "Enter" || event.shiftKey || event.isComposing || event.keyCode === 229) return;
    event.preventDefault();
    form.requestSubmit();
  });
}

if (form) wire(form);
log.scrollTop = log.scrollHeight;
