// Keeps the controls of components/frame/controls.py and the view in step, in both directions.
(window.rainquake ??= {}).controls = (() => {
  const view = () => window.rainquake.view;
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const changesOf = (button) => Object.fromEntries(new URLSearchParams(button.dataset.set));
  const spelled = (value) => (value && Math.abs(value) < 1e-3 ? value.toExponential() : String(value));
  let dragged;
  let greyed;

  function scaleOf({ dataset }) {
    const end = (key, fixed) => Number(key ? view().get(key) : fixed);
    const [low, high] = [end(dataset.lowKey, dataset.low), end(dataset.highKey, dataset.high)];
    const log = dataset.log === "True";
    const [from, to] = log ? [Math.log(low), Math.log(high)] : [low, high];
    return {
      low,
      high,
      share: (value) => Math.min(Math.max(((log ? Math.log(value) : value) - from) / (to - from) || 0, 0), 1),
      value(share) {
        const at = from + share * (to - from);
        const rounded = Number(log ? Math.exp(at).toPrecision(3) : at.toFixed(dataset.whole === "True" || to - from > 80 ? 0 : to - from > 3 ? 2 : 3));
        return Math.min(Math.max(rounded, low), high);
      },
    };
  }

  function showSlider(control) {
    const { control: key, unit, default: fallback } = control.dataset;
    const [field, track] = [control.querySelector("input[type=text]"), control.querySelector("input[type=range]")];
    const scale = scaleOf(control);
    const value = Math.min(Math.max(Number(view().get(key) ?? fallback), scale.low), scale.high);
    const share = scale.share(value);
    if (control.shown === `${value} ${share}`) return;
    control.shown = `${value} ${share}`;
    control.querySelector(".problem").textContent = "";
    control.style.setProperty("--share", share);
    track.setAttribute("aria-valuetext", `${spelled(value)} ${unit}`);
    field.value = spelled(Number(value.toPrecision(6)));
    if (track !== dragged) track.value = Math.round(share * track.max);
  }

  function showView() {
    all(".control[data-low]").forEach(showSlider);
    for (const button of all("[data-set]")) {
      const { control: key, default: fallback } = button.closest("[data-control]")?.dataset ?? {};
      const byDefault = Boolean(fallback) && !view().get(key) && changesOf(button)[key] === fallback;
      const pressed = String(byDefault || view().holds(changesOf(button)));
      if (button.getAttribute("aria-pressed") !== pressed) button.setAttribute("aria-pressed", pressed);
    }
    for (const menu of all("select[data-key]")) menu.value = view().get(menu.dataset.key) ?? menu.dataset.default;
    for (const label of all("[data-field]")) {
      const field = label.querySelector("input");
      if (field !== document.activeElement) field.value = view().get(label.dataset.field) ?? "";
    }
    for (const button of all("[data-pin=remove]")) button.toggleAttribute("hidden", !view().get("pin"));
  }

  // `unused` and `unavailable` give the reason, by key and by "key=value".
  function grey(unused, unavailable) {
    const state = JSON.stringify([unused, unavailable]);
    if (state === greyed) return;
    greyed = state;
    for (const control of all("[data-control]")) {
      const key = control.dataset.control;
      const reasons = new Map();
      for (const input of all("input, button", control)) {
        const barred = input.dataset.set && unavailable[`${key}=${changesOf(input)[key]}`];
        input.disabled = Boolean(unused[key] || barred);
        if (barred) reasons.set(barred, [...(reasons.get(barred) ?? []), input.textContent]);
        if (input.dataset.set) input.title = barred ?? "";
      }
      const reason = unused[key] ?? [...reasons].map(([why, names]) => `${names.join(", ")}: ${why}`).join(" ");
      control.classList.toggle("unused", key in unused);
      const line = control.querySelector(".reason");
      if (line.textContent !== reason) line.textContent = reason;
    }
  }

  function typed(field) {
    const control = field.closest(".control");
    const { low, high } = scaleOf(control);
    const text = field.value.trim().replace("−", "-");
    const value = Number(/^[1-9]\d{0,2}(,\d{3})+$/.test(text) ? text.replaceAll(",", "") : text.replace(",", "."));
    const valid = text !== "" && value >= low && value <= high;
    control.querySelector(".problem").textContent = valid
      ? ""
      : `"${text}" is not a number from ${spelled(low)} to ${spelled(high)}, so the value stays as it was.`;
    if (valid) view().set({ [control.dataset.control]: String(value) });
  }

  function pinned() {
    const keys = window.rainquake.page.frame().dataset.parameters.split(" ");
    return new URLSearchParams(keys.map((key) => [key, view().get(key)])).toString();
  }

  document.addEventListener("viewchange", showView);
  document.addEventListener("input", ({ target }) => {
    if (!target.matches(".control[data-low] input[type=range]")) return;
    const control = target.closest(".control");
    dragged = target;
    view().set({ [control.dataset.control]: String(scaleOf(control).value(target.value / target.max)) });
    dragged = null;
  });
  document.addEventListener("change", ({ target }) => {
    if (target.matches(".control[data-low] input[type=text]")) typed(target);
    if (target.matches("select[data-key]")) view().set({ [target.dataset.key]: target.value });
    const label = target.closest("[data-field]");
    // A date field reports years such as 0020 on the way to 2002.
    if (label && !(target.type === "date" && target.value.startsWith("0"))) view().set({ [label.dataset.field]: target.value.trim().replace(",", ".") });
  });
  document.addEventListener("click", ({ target }) => {
    if (!target.closest("a")) target.closest("tr[data-linked]")?.querySelector("a").click();
    const button = target.closest("button");
    if (!button) return;
    const { set, pin, reset, fold } = button.dataset;
    if (set !== undefined) view().set(changesOf(button));
    if (pin) view().set({ pin: pin === "add" ? pinned() : "" });
    if (reset !== undefined) {
      all(".control[data-low]").forEach((control) => (control.shown = null));
      view().replace(reset);
      showView();
    }
    if (fold !== undefined) button.setAttribute("aria-expanded", button.getAttribute("aria-expanded") !== "true");
  });

  return { grey, showView };
})();
