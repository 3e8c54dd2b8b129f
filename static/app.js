// What every page needs beyond htmx: faults beside their fields, toasts, dialogs, copying, the theme and conditional fields.
// @ts-check

const toastMilliseconds = 5000;
const toasts = /** @type {HTMLElement} */ (document.getElementById("toasts"));

/**
 * @param {string} text
 * @param {"toast-item" | "fault"} kind
 */
function showToast(text, kind) {
  toasts.replaceChildren(Object.assign(document.createElement("p"), { className: kind, textContent: text }));
}

function expireToasts() {
  for (const toast of toasts.querySelectorAll(".toast-item")) setTimeout(() => toast.remove(), toastMilliseconds);
}

/** @param {Element} source the element that sent a request */
function clearFaults(source) {
  for (const scope of [source.closest("form") ?? source, toasts]) {
    for (const fault of scope.querySelectorAll(".fault[data-fault]")) fault.remove();
    for (const control of scope.querySelectorAll("[aria-errormessage]")) {
      control.removeAttribute("aria-invalid");
      control.removeAttribute("aria-errormessage");
    }
  }
}

/**
 * Puts a fault beside its field, else at the end of its form, else in a toast.
 * @param {Element} source
 * @param {HTMLElement} fault
 */
function placeFault(source, fault) {
  const form = source.closest("form");
  const name = fault.dataset.fault ?? "";
  // A fault in a nested value, such as settings.cipher, also finds the field named by its last part.
  const fields = [name, name.split(".").pop() ?? ""].flatMap((one) => [...(form?.querySelectorAll(`[data-field="${CSS.escape(one)}"]`) ?? [])]);
  const field = fields.find((one) => !one.closest("[hidden]"));
  const end = form?.querySelector("[data-form-end]");
  if (field) {
    fault.id = `fault-${Date.now()}`;
    field.append(fault);
    field.closest("details")?.setAttribute("open", "");
    const control = /** @type {HTMLElement | null} */ (field.querySelector("input, select, textarea"));
    control?.setAttribute("aria-invalid", "true");
    control?.setAttribute("aria-errormessage", fault.id);
    control?.focus();
  } else if (end) {
    end.before(fault);
  } else {
    toasts.replaceChildren(fault);
  }
}

/**
 * @typedef {{elt: Element, xhr: XMLHttpRequest, shouldSwap: boolean, question?: string,
 *   requestConfig: {elt: Element}, issueRequest: (confirmed: boolean) => void}} HtmxDetail
 * @param {string} name
 * @param {(detail: HtmxDetail, event: Event) => void} listener
 */
function onHtmx(name, listener) {
  document.addEventListener(`htmx:${name}`, (event) => listener(/** @type {CustomEvent} */ (event).detail, event));
}

const showOffline = () => showToast(document.body.dataset.offline ?? "", "fault");

onHtmx("beforeRequest", ({ elt }) => {
  // A preview follows typing, and may run just after the form was refused.
  if (!elt.matches("[data-preview]")) clearFaults(elt);
});
onHtmx("sendError", showOffline);
onHtmx("beforeSwap", (detail) => {
  if (detail.xhr.getResponseHeader("Stile-Fault")) {
    detail.shouldSwap = false;
    const reply = new DOMParser().parseFromString(detail.xhr.responseText, "text/html");
    placeFault(detail.requestConfig.elt, /** @type {HTMLElement} */ (reply.body.firstElementChild));
  } else if (!detail.shouldSwap && detail.xhr.status >= 400) {
    showOffline();
  }
});

onHtmx("confirm", ({ question, issueRequest }, event) => {
  if (!question) return;
  event.preventDefault();
  const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("confirm"));
  /** @type {HTMLElement} */ (dialog.firstElementChild).textContent = question;
  dialog.returnValue = "";
  dialog.addEventListener("close", () => dialog.returnValue && issueRequest(true), { once: true });
  dialog.showModal();
});

/** @param {HTMLElement} button */
async function copy(button) {
  const text = button.dataset.copy ?? "";
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // Plain http has no clipboard API. The box goes beside the button because all outside an open dialog is inert.
    const box = Object.assign(document.createElement("textarea"), { value: text, className: "sr-only" });
    button.after(box);
    box.select();
    document.execCommand("copy");
    box.remove();
    button.focus();
  }
  showToast(document.body.dataset.copied ?? "", "toast-item");
}

function switchTheme() {
  const theme = getComputedStyle(document.documentElement).colorScheme === "dark" ? "light" : "dark";
  document.documentElement.dataset.theme = theme;
  document.cookie = `stile_theme=${theme}; path=/; max-age=31536000; samesite=lax`;
}

/** @param {string} selector boxes to tick, or to clear if all are ticked */
function tickAll(selector) {
  const boxes = [.../** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll(selector))];
  const checked = boxes.some((box) => !box.checked);
  for (const box of boxes) box.checked = checked;
}

document.addEventListener("click", (event) => {
  const button = /** @type {Element} */ (event.target).closest("button");
  if (!button) return;
  if (button.dataset.opens) /** @type {HTMLDialogElement} */ (document.getElementById(button.dataset.opens)).showModal();
  if ("copy" in button.dataset) copy(button);
  if (button.dataset.tickAll) tickAll(button.dataset.tickAll);
  if ("themeSwitch" in button.dataset) switchTheme();
});

// Closing a dialog that revealed a secret is the same as Done: the list behind it is out of date.
document.addEventListener("close", (event) => {
  const path = /** @type {Element} */ (event.target).querySelector("[data-reveal]")?.getAttribute("data-reveal");
  if (path) location.assign(path);
}, true);

/** Shows each conditional group of fields that applies. A hidden group is disabled, so it is not sent. */
function showApplicableFields() {
  for (const group of /** @type {NodeListOf<HTMLFieldSetElement>} */ (document.querySelectorAll("fieldset[data-when]"))) {
    if (!group.form) continue;
    const value = new FormData(group.form).get(group.dataset.when ?? "") ?? "";
    group.hidden = group.disabled = !JSON.parse(group.dataset.values ?? "[]").includes(value);
  }
}

document.addEventListener("change", showApplicableFields);
onHtmx("afterSwap", showApplicableFields);
showApplicableFields();
new MutationObserver(expireToasts).observe(toasts, { childList: true });
expireToasts();
document.querySelector("#sidebar [aria-current]")?.scrollIntoView({ block: "nearest" });
