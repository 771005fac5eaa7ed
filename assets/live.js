// Keeps live panels in step with the view (components/live.py is the other end).
//
// Each lane has one request in flight. When its answer comes, the newest view is asked for, so
// curves follow a drag as fast as the server answers and an old answer never follows a new one.
// Panels out of sight wait until they are scrolled to, or the visitor rests.
(window.rainquake ??= {}).live = (() => {
  const REST_MS = 500;
  const FIRST_PATIENCE_MS = 8000;
  const panels = new Map();
  const lanes = { fast: { patience: FIRST_PATIENCE_MS }, slow: { patience: 8 * FIRST_PATIENCE_MS } };
  let requests = 0;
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
      const held = Object.fromEntries(wanted.map((panel) => [panel.name, [...panel.parts.keys()]]));
      lane.pending = { number: ++requests, query, wanted };
      lane.timer = setTimeout(() => giveUp(lane), lane.patience);
      dash_clientside.set_props(`${name}-request`, { data: { number: requests, query, panels: held } });
    }
  }

  function giveUp(lane) {
    window.rainquake.page.trouble("The server has not answered. Trying again.");
    Object.assign(lane, { pending: null, patience: Math.min(2 * lane.patience, 240000) });
    ask();
  }

  function receive(answer) {
    const lane = Object.values(lanes).find((each) => each.pending?.number === answer.number);
    if (!lane) return;
    const { query, wanted } = lane.pending;
    clearTimeout(lane.timer);
    Object.assign(lane, { pending: null, refused: answer.error ? query : null });
    window.rainquake.page.trouble(answer.error ?? "");
    try {
      if (!answer.error) wanted.forEach((panel) => show(panel, answer.panels[panel.name], query));
    } finally {
      ask();
    }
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

  (window.dash_clientside ??= {}).live = { receive };
  return { watch };
})();
