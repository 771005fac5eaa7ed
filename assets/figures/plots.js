// Draws figures with Plotly: theme colours, a legend that wraps, linked zoom, and downloads.
(window.rainquake ??= {}).plots = (() => {
  const CONFIG = { displayModeBar: false, showSendToCloud: false, doubleClick: false, scrollZoom: false, showTips: false };
  const DAY = 86400000;
  const figures = new Map();
  const colours = new Map();
  const touch = matchMedia("(pointer: coarse)");

  function colour(name) {
    if (!colours.has(name)) {
      const probe = document.createElement("i");
      probe.style.color = name;
      document.head.append(probe);
      colours.set(name, getComputedStyle(probe).color);
      probe.remove();
    }
    return colours.get(name);
  }

  // A copy with CSS variables resolved. Plotly writes into what it is given.
  function resolved(value) {
    if (typeof value === "string") return value.startsWith("var(--") ? colour(value) : value;
    if (Array.isArray(value)) return value.map(resolved);
    if (value === null || typeof value !== "object") return value;
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, resolved(part)]));
  }

  const label = (text) => ({ text, showarrow: false, xref: "paper", yref: "paper" });

  // Large type for an audience.
  function enlarge(layout, factor) {
    for (const side of "lrtb") layout.margin[side] *= factor;
    const fonts = [layout, layout.xaxis.title, layout.yaxis.title, layout.yaxis2?.title, ...(layout.shapes ?? []).map((shape) => shape.label)];
    for (const holder of fonts) if (holder?.font) holder.font.size *= factor;
  }

  function prepared(host, figure) {
    const { data, layout } = resolved(figure);
    layout.font.family = "Inter, system-ui, -apple-system, Segoe UI, Roboto, sans-serif";
    if (host.closest("[data-type-scale]")) enlarge(layout, parseFloat(getComputedStyle(host).fontSize) / 16);
    if (touch.matches) layout.dragmode = false; // a finger must be able to scroll the page
    if (host.closest("[data-simulated]")?.dataset.simulated === "True") {
      const font = { size: 10, color: layout.font.color };
      const mark = { ...label("SIMULATED"), x: 1, y: 1, xanchor: "right", yanchor: "bottom", borderpad: 0, font };
      layout.annotations = [...(layout.annotations ?? []), mark];
    }
    return { data, layout };
  }

  function drawLegend(host, traces) {
    const legend = host.closest(".chart")?.querySelector(".legend");
    const named = traces.filter((trace) => trace.name && trace.showlegend !== false).reverse();
    const keys = named.map((trace) => ({
      name: trace.name,
      colour: trace.line?.color ?? trace.marker?.color,
      kind: trace.fill || trace.type === "bar" ? "area" : trace.mode === "markers" ? (typeof trace.marker.symbol === "string" ? trace.marker.symbol : "circle") : trace.line?.dash,
      opacity: trace.opacity ?? 1,
    }));
    if (traces[0]?.type === "bar") keys.reverse();
    if (!legend || legend.dataset.keys === JSON.stringify(keys)) return;
    legend.dataset.keys = JSON.stringify(keys);
    legend.replaceChildren(
      ...keys.map((key) => {
        const entry = document.createElement("span");
        entry.textContent = key.name;
        entry.className = `key key-${key.kind}`;
        entry.style.setProperty("--key", key.colour);
        entry.style.setProperty("--key-opacity", key.opacity);
        return entry;
      }),
    );
  }

  // Plotly loads beside the page. Until it has, the newest figure of each plot waits.
  const early = new Map();
  document.getElementById("plotly")?.addEventListener("load", () => early.forEach((figure, host) => draw(host, figure)));

  function draw(host, figure) {
    host.toggleAttribute("data-early", !window.Plotly);
    if (!window.Plotly) return early.set(host, figure);
    const fresh = !figures.has(host);
    host.dataset.message = figure.message ?? "";
    drawLegend(host, figure.data ?? []);
    if (figure.message) {
      figures.delete(host);
      return Plotly.purge(host);
    }
    figures.set(host, figure);
    const { data, layout } = prepared(host, figure);
    Object.assign(layout, { width: host.clientWidth, height: host.clientHeight });
    // An answer that was on its way during a zoom must not undo that zoom.
    if (layout.meta?.linked && !fresh) {
      const { view } = window.rainquake;
      if (view.get("from") && view.get("to")) layout.xaxis.range = [view.get("from"), view.get("to")];
    }
    Plotly.react(host, data, layout, CONFIG);
    if (fresh) listen(host);
  }

  const milliseconds = (text) => Date.parse(`${text.replace(" ", "T")}${text.length > 10 ? "Z" : ""}`);
  const day = (time) => new Date(time).toISOString().slice(0, 10);

  function showDays(host, first, last) {
    const { minallowed, maxallowed } = host.layout.xaxis;
    const [earliest, latest] = [milliseconds(minallowed), milliseconds(maxallowed)];
    const length = Math.min(Math.max(Math.round((last - first) / DAY), 2) * DAY, latest - earliest);
    const from = Math.min(Math.max(Math.round(first / DAY) * DAY, earliest), latest - length);
    window.rainquake.view.set({ from: day(from), to: day(from + length) });
  }

  function listen(host) {
    resizes.observe(host);
    const { view } = window.rainquake;
    host.on("plotly_relayout", (change) => {
      const moved = "xaxis.range[0]" in change || "xaxis.range[1]" in change;
      if (moved && host.layout.meta?.linked) showDays(host, ...host.layout.xaxis.range.map(milliseconds));
    });
    host.on("plotly_doubleclick", () => {
      if (host.layout.meta?.linked) view.set({ from: "", to: "" });
      else if (host.layout.meta?.map) redraw(host);
    });
    // A box sets the keys of the view that the figure names for its edges, or else the page takes it.
    host.on("plotly_selected", (selection) => {
      const keys = host.layout.meta?.keys;
      if (!selection?.range) return;
      if (!keys) return host.dispatchEvent(new CustomEvent("boxed", { bubbles: true, detail: selection.range }));
      const edges = (axis) => [...selection.range[axis]].sort((a, b) => a - b).map((end, at) => [keys[axis][at], end.toFixed(2)]);
      view.set(Object.fromEntries([...edges("x"), ...edges("y")]));
    });
    // A figure may name the keys that its x and y stand for, and the page or the job that a click opens.
    host.on("plotly_click", ({ points: [point] }) => {
      const { click, move, run } = host.layout.meta ?? {};
      if (run && point.customdata) window.rainquake.jobs.start(run.job, `${run.query}&${run.key}=${point.customdata}`);
      if (move) view.set({ [move]: point.x.toFixed(4) });
      if (!click) return;
      const value = (at) => Number((click.log ? 10 ** at : at).toPrecision(3));
      const query = new URLSearchParams(click.query);
      query.set(click.x, value(point.x));
      query.set(click.y, value(point.y));
      location.assign(`${click.page}?${query}`);
    });
  }

  function redraw(host) {
    if (host.isConnected && figures.has(host)) draw(host, figures.get(host));
    else figures.delete(host);
  }

  const resizes = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.clientWidth && (target.layout?.width !== target.clientWidth || target.layout.height !== target.clientHeight)) redraw(target);
    }
  });

  document.addEventListener("themechange", () => {
    colours.clear();
    [...figures.keys()].forEach(redraw);
  });

  // One column of a journal is 85 mm, or 321 px, where type of 10 px is 7.5 pt.
  async function saveForPaper(host, filename) {
    const { dataset } = document.documentElement;
    const theme = dataset.theme;
    dataset.theme = "light";
    colours.clear();
    const { data, layout } = prepared(host, figures.get(host));
    theme ? (dataset.theme = theme) : delete dataset.theme;
    colours.clear();
    const axes = Object.keys(layout).filter((key) => /^[xy]axis/.test(key)).map((key) => Object.assign(layout[key], { automargin: true, ticklabeloverflow: "hide past div" }));
    for (const holder of [layout, ...axes.map((axis) => axis.title)]) if (holder?.font) Object.assign(holder.font, { size: 10, color: "#000" });
    layout.font.family = "Helvetica, Arial, sans-serif";
    layout.margin = { l: 40, r: 10, t: 16, b: 30 };
    layout.showlegend = true;
    layout.legend = { orientation: "h", x: 0, y: 1.07, yanchor: "bottom" };
    await Plotly.downloadImage({ data, layout }, { format: "svg", filename: `${filename}-paper`, width: 321, height: 270 });
  }

  async function save(host, format) {
    if (!figures.has(host)) return;
    const { study } = host.closest("[data-study]").dataset;
    const { stem } = window.rainquake.page.frame().dataset;
    const title = host.getAttribute("aria-label");
    const filename = `${stem}-${title.toLowerCase().replace(/[^a-z0-9]+/g, "-")}`;
    if (format === "paper") return saveForPaper(host, filename);
    const { data, layout } = prepared(host, figures.get(host));
    // Plotly reads a little HTML in titles, and a study's name is only ever text.
    const text = `${title} · ${study}`.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    layout.title = { text, x: 0.01, y: 0.97, font: { size: 15, color: colour("var(--ink)") } };
    layout.margin = { ...layout.margin, t: 80, l: layout.margin.l + 10 };
    layout.showlegend = true;
    layout.legend = { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" };
    const size = { width: 1100, height: host.clientHeight + 180, scale: format === "png" ? 2 : 1 };
    await Plotly.downloadImage({ data, layout }, { format, filename, ...size });
  }

  document.addEventListener("click", ({ target }) => {
    const saving = target.closest("[data-save]");
    if (saving) save(saving.closest(".chart").querySelector(".plot"), saving.dataset.save);
    // A figure whose x is a key of the view can be nudged by the buttons above it.
    const nudging = target.closest("[data-nudge]");
    const key = nudging?.closest(".chart").querySelector(".plot").layout?.meta?.move;
    if (key) {
      const by = Number(nudging.dataset.nudge);
      window.rainquake.view.set({ [key]: by ? (Number(window.rainquake.view.get(key)) + by).toFixed(4) : "" });
    }
    const moving = target.closest("[data-move]");
    const host = moving && [...figures.keys()].find((plot) => plot.layout?.meta?.linked);
    if (host) {
      const { view } = window.rainquake;
      const shown = view.get("from") && view.get("to") ? [view.get("from"), view.get("to")] : host.layout.xaxis.range;
      const [first, last] = shown.map(milliseconds);
      const [early, late] = moving.dataset.move.split(",").map(Number);
      showDays(host, first + early * (last - first), last + late * (last - first));
    }
  });

  return { draw };
})();
