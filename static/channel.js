// Fills the form of a new channel in from the chosen provider.
// @ts-check

/** @typedef {{name: string, kind: string, base_url: string, auth: string, apis: string[]}} Preset */

for (const select of /** @type {NodeListOf<HTMLSelectElement>} */ (document.querySelectorAll("select[data-presets]"))) {
  /** @type {Preset[]} */
  const presets = JSON.parse(select.dataset.presets ?? "[]");
  /** @param {string} name */
  const control = (name) => /** @type {HTMLInputElement} */ (select.form?.elements.namedItem(name));

  select.addEventListener("change", () => {
    if (select.value === "") return;
    const preset = presets[Number(select.value)];
    const name = control("name");
    // A name that was typed stays.
    if (name.value === "" || presets.some((one) => one.name === name.value)) name.value = preset.name;
    control("kind").value = preset.kind;
    control("kind").dispatchEvent(new Event("change", { bubbles: true }));
    const boxes = /** @type {NodeListOf<HTMLInputElement>} */ (select.form?.querySelectorAll("input[name=apis]"));
    for (const box of boxes) box.checked = preset.apis.includes(box.value);
    control("auth").value = preset.auth;
    control("exact_url").checked = false;
    control("base_url").value = preset.base_url;
    control("base_url").dispatchEvent(new Event("input", { bubbles: true }));
  });
}
