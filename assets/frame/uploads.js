// Drop zones. Files go to components/frame/uploads.py one at a time, in turn with the Data page's changes.
(window.rainquake ??= {}).uploads = (() => {
  let queue = Promise.resolve();
  let waiting = 0;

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
    if (kind === "bundle" || answer.clean || !view.get("study")) view.replace(`study=${answer.study}`);
    else view.set({ study: answer.study });
    await window.rainquake.data.send({});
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

  document.addEventListener("change", ({ target }) => {
    if (!target.matches("[data-upload] input")) return;
    take(target.closest("[data-upload]"), target.files);
    target.value = "";
  });
  document.addEventListener("dragover", (event) => editor() && event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!editor()) return;
    event.preventDefault();
    const zone = event.target.closest("[data-upload]");
    if (zone) take(zone, event.dataTransfer.files);
  });

  return { editor, enqueue };
})();
