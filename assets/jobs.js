// Starts the background jobs of components/jobs.py. Those marked data-auto run one by one.
(window.rainquake ??= {}).jobs = (() => {
  const started = new Set();
  let stopped = false;
  let starting = null;

  function start(name, details = {}) {
    started.add(name);
    starting = name;
    // The ticket keeps two visitors' equal requests apart, and lets one visitor ask twice.
    const ticket = crypto.getRandomValues(new Uint32Array(2)).join("-");
    const query = new URLSearchParams(window.rainquake.view.query());
    for (const [key, value] of Object.entries(details)) query.set(key, value);
    dash_clientside.set_props(`${name}-progress`, { value: undefined });
    dash_clientside.set_props(`${name}-request`, { data: { ticket, query: query.toString() } });
  }

  function startNext() {
    const running = document.querySelector(".job-running:not([hidden])");
    if (running) starting = null;
    if (running || starting || stopped) return;
    const waiting = [...document.querySelectorAll("[data-run][data-auto]:enabled")];
    const next = waiting.find((button) => !started.has(button.dataset.run));
    if (next) start(next.dataset.run);
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-run]");
    if (button) start(button.dataset.run, window.rainquake.forms?.valuesFor(button));
    if (target.closest("[data-cancel]")) stopped = true;
  });

  return { startNext };
})();
