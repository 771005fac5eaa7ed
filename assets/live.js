// Keeps live panels in step with the view (components/live.py is the other end).
//
// Each lane has one request in flight. When its answer comes, the newest view is asked for, so
// curves follow a drag as fast as the server answers and an old answer never follows a new one.
// Panels out of sight wait until they are scrolled to, or the visitor rests.
(window.rainquake ??= {}).live = (() => {
  const REST_MS = 500;
  const RETRY_MS = 3000;
  const panels = new Map();
  // Panels that take milliseconds never wait behind those that take a second.
  const lanes = { fast: {}, slow: {} };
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
      if (wanted.length) exchange(lane, query, wanted);
    }
  }

  async function answerTo(query, wanted) {
    const held = Object.fromEntries(wanted.map((panel) => [panel.name, [...panel.parts.keys()]]));
    const request = { method: "POST", headers: { "Content-Type": "application/json" } };
    try {
      const reply = await fetch("_panels", { ...request, body: JSON.stringify({ query, panels: held }) });
      if (reply.status === 500) return { error: "This could not be drawn. The server's log has the cause." };
      return await reply.json();
    } catch {
      window.rainquake.page.trouble("The server does not answer. Trying again.");
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
      return null;
    }
  }

  async function exchange(lane, query, wanted) {
    lane.pending = true;
    const answer = await answerTo(query, wanted);
    Object.assign(lane, { pending: false, refused: answer?.error ? query : null });
    if (answer) window.rainquake.page.trouble(answer.error ?? "");
    if (answer && !answer.error) wanted.forEach((panel) => show(panel, answer.panels[panel.name], query));
    ask();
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

  return { watch };
})();
