// Keeps live panels in step with the view, through the Dash callbacks of components/frame/panels.py.
//
// Each lane has one request in flight. When its answer comes, the newest view is asked for, so
// curves follow a drag as fast as the server answers and an old answer never follows a new one.
// Panels out of sight wait until they are scrolled to, or the visitor rests.
(window.rainquake ??= {}).panels = (() => {
  const REST_MS = 500;
  const RETRY_MS = 3000;
  const panels = new Map();
  // Panels that take milliseconds never wait behind those that take a second.
  const lanes = { fast: {}, slow: {} };
  const store = (lane, end) => `${window.rainquake.page.frame().dataset.page}-${lane}-${end}`;
  let tickets = 0;
  let resting = true;
  let restTimer;

  const sight = new IntersectionObserver(
    (entries) => {
      for (const entry of entries) panels.get(entry.target).visible = entry.isIntersecting;
      ask();
    },
    { rootMargin: "-40px 0px" },
  );

  function watch(host) {
    panels.set(host, { host, name: host.dataset.panel, parts: new Map(), order: "" });
    host.dataset.stale = "";
    sight.observe(host);
  }

  function ask() {
    const query = window.rainquake.view.query();
    for (const [name, lane] of Object.entries(lanes)) {
      if (lane.pending || lane.refused === query || (name === "slow" && !resting)) continue;
      const stale = [...panels.values()].filter((p) => p.host.dataset.lane === name && p.query !== query);
      let wanted = stale.filter((panel) => panel.visible || "always" in panel.host.dataset);
      if (!wanted.length && resting && name === "fast") wanted = stale.slice(0, 1);
      if (!wanted.length) continue;
      lane.pending = { ticket: (tickets += 1), query, wanted };
      const held = Object.fromEntries(wanted.map((panel) => [panel.name, [...panel.parts.keys()]]));
      dash_clientside.set_props(store(name, "request"), { data: { ticket: tickets, query, panels: held } });
    }
  }

  // The clientside callback.
  function draw(answer) {
    const lane = Object.values(lanes).find(({ pending }) => pending && pending.ticket === answer?.ticket);
    if (!lane) return;
    const { query, wanted } = lane.pending;
    Object.assign(lane, { pending: null, refused: answer.error ? query : null });
    window.rainquake.page.trouble(answer.error ?? "");
    if (!answer.error) wanted.forEach((panel) => show(panel, answer.panels[panel.name], query));
    ask();
  }

  // Dash calls this after every callback. One that failed writes no answer, so its lane is freed here.
  function resolved({ output }, { error }) {
    const name = error && window.rainquake.page.frame() && Object.keys(lanes).find((lane) => output === `${store(lane, "answer")}.data`);
    if (!lanes[name]?.pending) return;
    const { ticket } = lanes[name].pending;
    if (error.status === 500) return draw({ ticket, error: "This could not be drawn. The server's log has the cause." });
    window.rainquake.page.trouble("The server does not answer. Trying again.");
    setTimeout(() => ((lanes[name].pending = null), ask()), RETRY_MS);
  }

  function show(panel, content, query) {
    const { plots, controls, view } = window.rainquake;
    panel.query = query;
    for (const [key, text] of Object.entries(content.texts ?? {})) {
      for (const element of document.querySelectorAll(`[data-text="${key}"]`)) {
        if (element.textContent !== text) element.textContent = text;
      }
    }
    if (content.unused) controls.grey(content.unused, content.unavailable);
    if (content.message) {
      panel.order = "";
      plots.draw(panel.host, content);
    } else if (content.parts && content.parts.join() !== panel.order) {
      panel.order = content.parts.join();
      panel.parts = new Map(content.parts.map((key) => [key, content.fresh[key] ?? panel.parts.get(key)]));
      const [layout, ...data] = content.parts.map((key) => panel.parts.get(key));
      plots.draw(panel.host, { layout, data });
    }
    panel.host.toggleAttribute("data-stale", query !== view.query());
  }

  document.addEventListener("viewchange", () => {
    const query = window.rainquake.view.query();
    for (const panel of panels.values()) panel.host.toggleAttribute("data-stale", panel.query !== query);
    if (Object.values(lanes).some((lane) => lane.refused)) window.rainquake.page.trouble("");
    for (const lane of Object.values(lanes)) lane.refused = null;
    resting = false;
    clearTimeout(restTimer);
    restTimer = setTimeout(() => {
      resting = true;
      ask();
    }, REST_MS);
    ask();
  });

  (window.dash_clientside ??= {}).panels = { draw };
  return { watch, resolved };
})();
