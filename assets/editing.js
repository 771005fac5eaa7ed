// The Data page's changes and uploads. They go one at a time, each on the study that the last made.
(window.rainquake ??= {}).editing = (() => {
  let queue = Promise.resolve();
  let waiting = 0;
  let finish;
  let left;

  const editor = () => document.getElementById("editor-answer");

  function enqueue(work) {
    waiting += 1;
    editor().setAttribute("aria-busy", "true");
    window.rainquake.page.trouble("");
    queue = queue
      .then(work)
      .catch(() => window.rainquake.page.trouble("The server does not answer. Nothing was changed."))
      .then(() => editor().setAttribute("aria-busy", String((waiting -= 1) > 0)));
  }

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

  // The keys of the view that the stored file changes; nothing if it was refused.
  async function stored(kind, file) {
    const { view, page } = window.rainquake;
    const most = Number(document.querySelector("[data-most-bytes]").dataset.mostBytes);
    const refuse = (cause) => page.trouble(`${cause} ${editor().dataset.unchanged ?? "The study is as it was."}`);
    if (file.size > most) return refuse(`${file.name} is above the limit of ${most / 1e6} MB.`);
    const query = new URLSearchParams({ kind, name: file.name, study: view.get("study") ?? "" });
    const headers = { "Content-Type": "application/octet-stream" };
    const answer = await (await fetch(`_upload?${query}`, { method: "POST", headers, body: file })).json();
    return answer.error ? refuse(answer.error) : answer;
  }

  async function upload(kind, file) {
    const { view } = window.rainquake;
    const answer = await stored(kind, file);
    if (!answer) return;
    if (kind === "forecast") return view.set(answer);
    if (kind === "bundle" || !view.get("study")) view.replace(`study=${answer.study}`);
    else view.set({ study: answer.study });
    await send({});
  }

  // For a page with files of its own. Several files go under one key, as a stored list of them.
  async function attach(kind, files) {
    const answers = [];
    for (const file of files) {
      answers.push(await stored(kind, file));
      if (!answers.at(-1)) return;
    }
    const list = () => new File([answers.map((answer) => answer[kind]).join("\n")], `${files.length} files.list`);
    const changes = answers.length > 1 ? await stored(`${kind}_list`, list()) : answers[0];
    if (changes) window.rainquake.forms.reopen(changes);
  }

  function take(zone, files) {
    const [kind, all] = [zone.dataset.upload, [...files]];
    if (!zone.closest("[data-own-files]")) return all.forEach((file) => enqueue(() => upload(kind, file)));
    enqueue(() => attach(kind, zone.querySelector("input").multiple ? all : all.slice(0, 1)));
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
    if (target.matches("select[data-edit]")) change(target);
    if (!target.matches("[data-upload] input")) return;
    take(target.closest("[data-upload]"), target.files);
    target.value = "";
  });
  document.addEventListener("click", ({ target }) => {
    const request = target.closest("[data-action]")?.dataset.action;
    if (!request) return;
    if (JSON.parse(request).copy) enqueue(() => window.rainquake.view.set({ study: "" }));
    enqueue(() => send(JSON.parse(request)));
  });
  document.addEventListener("dragover", (event) => editor() && event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!editor()) return;
    event.preventDefault();
    const zone = event.target.closest("[data-upload]");
    if (zone) take(zone, event.dataTransfer.files);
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

  return { edited };
})();
