// The Node quotas matrix: row, column and all boxes, the filter, the count, and the warning on leaving. The server draws the preview.
// @ts-check

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} selector
 * @param {Element} scope
 */
const inputs = (selector, scope = byId("matrix")) => [.../** @type {NodeListOf<HTMLInputElement>} */ (scope.querySelectorAll(selector))];

/** The ticks with their picks and names. What an unticked cell holds is not saved, so it does not count. */
function draft() {
  const form = new FormData(document.forms.namedItem("grants") ?? undefined);
  return JSON.stringify(form.getAll("cell").map((id) => [id, form.get(`pick_${id}`), form.get(`note_${id}`)]));
}

/**
 * The cells that a row, column or all box stands for. Rows that the filter hides are left alone.
 * @param {HTMLInputElement} toggle
 */
function cellsOf(toggle) {
  const scope = toggle.dataset.toggles;
  if (scope === "row") return inputs("[name=cell]", /** @type {Element} */ (toggle.closest("tr")));
  return inputs(`tr:not([hidden]) ${scope === "all" ? "[name=cell]" : `[data-protocol="${scope}"]`}`);
}

function showTotals() {
  for (const toggle of inputs("[data-toggles]")) {
    const cells = cellsOf(toggle);
    const ticked = cells.filter((cell) => cell.checked).length;
    toggle.disabled = cells.length === 0;
    toggle.checked = ticked > 0 && ticked === cells.length;
    toggle.indeterminate = ticked > 0 && ticked < cells.length;
  }
  // A matrix that is read-only has no count.
  document.getElementById("selected-count")?.replaceChildren(String(inputs("[name=cell]:checked").length));
}

let filter = "";

/**
 * Upper case, unlike lower case, has one sigma and takes in the dotless i.
 * @param {string} text
 */
function caseless(text) {
  return text.normalize("NFKC").toUpperCase().replaceAll("İ", "I");
}

function filterRows() {
  const rows = [.../** @type {NodeListOf<HTMLElement>} */ (byId("matrix").querySelectorAll("tr[data-node]"))];
  for (const row of rows) row.hidden = !caseless(row.dataset.node ?? "").includes(caseless(filter.trim()));
  byId("matrix-no-match").hidden = rows.some((row) => !row.hidden);
}

/** @type {{matrix: HTMLElement, saved: string} | undefined} */
let shown;

/** Takes over a matrix that has just been drawn, and keeps the filter across an Apply. */
function adopt() {
  if (shown?.matrix === byId("matrix")) return;
  shown = { matrix: byId("matrix"), saved: "unsaved" in byId("matrix").dataset ? "" : draft() };
  inputs("#matrix-filter")[0].value = filter;
  filterRows();
  showTotals();
  document.getElementById("moved")?.scrollIntoView({ block: "nearest" });
}

document.addEventListener("input", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  if (control.id === "matrix-filter") {
    filter = control.value;
    filterRows();
  } else if (control.dataset.toggles) {
    const cells = cellsOf(control);
    const tick = !cells.some((cell) => cell.checked);
    for (const cell of cells) cell.checked = tick;
  } else if (control.form?.id !== "grants") {
    return;
  }
  showTotals();
  if (control.id !== "matrix-filter") document.body.dispatchEvent(new Event("matrix-changed"));
});

// Save and Cancel go away with the quota editor, so focus goes back to the button that opened it.
let returnsTo = "";

document.addEventListener("htmx:beforeSwap", () => {
  returnsTo = /** @type {HTMLElement | null} */ (document.activeElement)?.dataset.returnsTo ?? "";
});

document.addEventListener("htmx:afterSwap", () => {
  adopt();
  if (returnsTo && document.activeElement === document.body) byId(returnsTo).focus();
});

addEventListener("beforeunload", (event) => {
  if (draft() !== shown?.saved) event.preventDefault();
});

adopt();
