// Shows an import's progress, and drops a preview once another file is chosen.
// @ts-check

for (const form of document.querySelectorAll("form[data-import]")) {
  const bar = /** @type {HTMLProgressElement} */ (form.querySelector("progress"));
  form.addEventListener("change", () => form.querySelector("[data-report]")?.replaceChildren());
  form.addEventListener("htmx:beforeSend", (event) => {
    const xhr = /** @type {XMLHttpRequest} */ (/** @type {CustomEvent} */ (event).detail.xhr);
    bar.hidden = false;
    bar.removeAttribute("value");
    xhr.addEventListener("loadend", () => (bar.hidden = true));
    xhr.addEventListener("progress", () => {
      const latest = /<!--(\d+)\/(\d+)-->$/.exec(xhr.responseText);
      if (latest) bar.value = Number(latest[1]) / Number(latest[2]);
    });
  });
}
