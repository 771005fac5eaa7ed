// The Data page's changes. They go one at a time, each on the study that the last made.
(window.rainquake ??= {}).data = (() => {
  let finish;
  let left;

  const { editor, enqueue } = window.rainquake.uploads;

  function send(request) {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(reject, 120000);
      finish = () => (clearTimeout(timer), resolve());
      const data = { ...request, query: window.rainquake.view.query(), at: performance.now() };
      dash_clientside.set_props("editor-request", { data });
    });
  }

  // Dash draws the editor anew, so what the visitor had open or was typing is put back.
  function remember() {
    const open = [...editor().querySelectorAll("details[open]")].map((details) => details.id);
    const active = document.activeElement;
    const index = [...editor().querySelectorAll("[data-edit]")].indexOf(active);
    left = { open, path: active.dataset?.edit, index, text: active.typing ? active.value : null };
  }

  function edited() {
    for (const id of left?.open ?? []) document.getElementById(id)?.setAttribute("open", "");
    const field = editor().querySelectorAll("[data-edit]")[left?.index];
    if (field && field.dataset.edit === left.path && field !== document.activeElement) {
      if (left.text !== null) Object.assign(field, { value: left.text, typing: true });
      field.focus({ preventScroll: true });
    }
    finish?.();
  }

  function valueOf(field) {
    if (field.value === " ") return ""; // "no column"
    const text = field.value.trim();
    const number = Number(text.replace(",", ".").replace("−", "-"));
    if (text === "") return null;
    return field.dataset.kind === "number" && Number.isFinite(number) ? number : text;
  }

  function change(field) {
    field.typing = false;
    const ends = [...(field.closest(".pair")?.querySelectorAll("input") ?? [])].map(valueOf);
    if (ends.filter((end) => end === null).length === 1) return; // the other end is yet to come
    const value = ends.length ? (ends[0] === null ? null : ends) : valueOf(field);
    enqueue(() => send({ set: { [field.dataset.edit]: value } }));
  }

  // The column's old role is set to "no column", or the reader would find it there again.
  function changeRole({ value, dataset: { edit, column, chosen } }) {
    const set = { ...(chosen && { [`${edit}.${chosen}`]: "" }), ...(value && { [`${edit}.${value}`]: column }) };
    enqueue(() => send({ set }));
  }

  for (const name of ["focusin", "input", "toggle"]) {
    document.addEventListener(
      name,
      ({ target }) => {
        if (name === "input" && target.matches("input[data-edit]")) target.typing = true;
        if (editor()?.contains(target)) remember();
      },
      true,
    );
  }
  // A date field reports a change at every digit, so inputs are read when the visitor leaves them.
  document.addEventListener("focusout", ({ target }) => target.typing && target.isConnected && change(target));
  document.addEventListener("keydown", ({ target, key }) => key === "Enter" && target.typing && (change(target), remember()));
  document.addEventListener("change", ({ target }) => {
    if (target.matches("select[data-column]")) changeRole(target);
    else if (target.matches("select[data-edit]")) change(target);
  });
  document.addEventListener("click", ({ target }) => {
    const request = target.closest("[data-action]")?.dataset.action;
    if (!request) return;
    if (JSON.parse(request).copy) enqueue(() => window.rainquake.view.set({ study: "" }));
    enqueue(() => send(JSON.parse(request)));
  });
  document.addEventListener("boxed", ({ target, detail }) => {
    const set = {};
    for (const [axis, paths] of Object.entries(target.layout.meta.box)) {
      const rounded = (end) => (typeof end === "string" ? end.slice(0, 10) : Number(end.toFixed(axis === "y" && Array.isArray(paths) ? 2 : 4)));
      const ends = detail[axis].map(rounded).sort((a, b) => (a < b ? -1 : 1));
      if (Array.isArray(paths)) paths.forEach((path, end) => (set[path] = ends[end]));
      else set[paths] = ends;
    }
    enqueue(() => send({ set }));
  });

  return { edited, send };
})();
