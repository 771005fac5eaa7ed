// Starts the background jobs of components/jobs.py. Those marked data-auto run one by one.
(window.rainquake ??= {}).jobs = (() => {
  const started = new Set();
  let stopped = false;
  let starting = null;

  function start(name, details) {
    started.add(name);
    starting = name;
    // The ticket keeps two visitors' equal requests apart, and lets one visitor ask twice.
    const ticket = crypto.getRandomValues(new Uint32Array(2)).join("-");
    const query = details ? new URLSearchParams(details) : window.rainquake.view.query();
    dash_clientside.set_props(`${name}-progress`, { value: undefined });
    dash_clientside.set_props(`${name}-request`, { data: { ticket, query: query.toString() } });
  }

  // A button's own details, or else the values of the form that it stands in. They replace the view.
  function detailsOf(button) {
    if (button.dataset.details) return Object.fromEntries(new URLSearchParams(button.dataset.details));
    const form = button.closest("[data-form]");
    if (!form) return null;
    const fields = [...form.querySelectorAll("[name]")];
    return Object.fromEntries(fields.map(({ name, value }) => [name, value.trim().replace(",", ".").replace("−", "-")]));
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
    if (button) start(button.dataset.run, detailsOf(button));
    if (target.closest("[data-cancel]")) stopped = true;
  });

  return { startNext };
})();
