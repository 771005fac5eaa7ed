// Brings to life what Dash renders: a new page, a chart in a job's result, an instruction.
(window.rainquake ??= {}).page = (() => {
  const frame = () => document.querySelector(".frame");
  const seen = new WeakMap();

  // Calls `act` for each element whose attribute is new or has changed.
  function whenNew(attribute, act) {
    for (const element of document.querySelectorAll(`[${attribute}]`)) {
      const known = seen.get(element) ?? {};
      const value = element.getAttribute(attribute);
      if (known[attribute] === value) continue;
      seen.set(element, { ...known, [attribute]: value });
      act(element, value);
    }
  }

  function scan() {
    const { view, plots, panels, jobs, controls } = window.rainquake;
    // The server escapes all text in it (components/frame/markup.py).
    whenNew("data-markup", (element, markup) => (element.innerHTML = markup));
    whenNew("data-input", (element, text) => {
      const input = document.createElement("input");
      for (const [name, value] of Object.entries(JSON.parse(text))) input.setAttribute(name, value);
      element.replaceChildren(input);
    });
    whenNew("data-chosen", (menu, value) => (menu.value = value));
    whenNew("data-view", (element, query) => {
      document.title = element.dataset.title;
      view.open(query);
      // The browser looked for the anchor before Dash had drawn it.
      const sought = document.getElementById(location.hash.slice(1));
      sought?.classList.add("sought");
      sought?.scrollIntoView({ block: "center" });
    });
    whenNew("data-panel", (element) => panels.watch(element));
    whenNew("data-figure", (element, text) => plots.draw(element, JSON.parse(text)));
    whenNew("data-instruction", (element, text) => {
      const instruction = JSON.parse(text);
      // A result must not undo what the visitor has done since asking for it.
      const outdated = !view.holds(instruction.unless_moved ?? {});
      element.parentElement.classList.toggle("outdated", outdated);
      if (instruction.set && !outdated) view.set(instruction.set);
      if (instruction.edited) window.rainquake.data.edited();
      if (instruction.download) location.assign(`${instruction.download}?${view.query()}`);
      // A link that starts a download leaves the history, or Back would start it again.
      if (instruction.open) location[view.get("place") ? "replace" : "assign"](instruction.open);
    });
    whenNew("data-until-change", (element) => {
      element.hidden = false;
      document.addEventListener("viewchange", () => (element.hidden = true), { once: true });
    });
    controls.showView(); // for controls that came with a job's result
    carryView();
    jobs.startNext();
  }

  // Dash's own renderings matter; Plotly's, changes of text and the mark of a running callback do not.
  const matters = (change) =>
    change.type === "attributes" ||
    ([...change.addedNodes].some((node) => node.nodeType === Node.ELEMENT_NODE && !node.matches("._dash-loading-callback")) &&
      !change.target.closest(".plot, .legend, #js-plotly-tester"));

  document.addEventListener("DOMContentLoaded", () => {
    new MutationObserver((changes) => changes.some(matters) && scan()).observe(document.body, {
      subtree: true,
      childList: true,
      attributeFilter: ["data-markup", "data-input", "data-chosen", "data-view", "data-figure", "data-instruction", "hidden"],
    });
    scan();
  });

  // Links between pages, and downloads, carry the view along.
  function carryView() {
    for (const link of document.querySelectorAll("a[data-keep]")) {
      const query = new URLSearchParams(window.rainquake.view.query());
      new URLSearchParams(link.dataset.changes).forEach((value, key) => query.set(key, value));
      link.href = `${link.dataset.keep}?${query}${link.dataset.anchor ?? ""}`;
    }
  }
  document.addEventListener("viewchange", carryView);

  // Without a clipboard, as over plain HTTP, the link opens its text instead.
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[data-copy]");
    if (!link || !navigator.clipboard) return;
    event.preventDefault();
    try {
      await navigator.clipboard.writeText(await (await fetch(link.href)).text());
      link.dataset.copy = "done";
      setTimeout(() => (link.dataset.copy = ""), 2000);
    } catch {
      location.assign(link.href);
    }
  });

  const closeSwitcher = () => document.querySelector(".switcher")?.removeAttribute("open");
  document.addEventListener("click", ({ target }) => target.closest(".switcher") || closeSwitcher());
  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeSwitcher());

  function trouble(text) {
    const line = document.getElementById("trouble");
    if (!line || line.textContent === text) return;
    line.textContent = text;
    document.body.classList.toggle("troubled", text !== "");
  }

  return { frame, trouble };
})();
