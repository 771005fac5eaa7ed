// Starts the background jobs of components/frame/jobs.py. Those marked data-auto run one by one.
(window.rainquake ??= {}).jobs = (() => {
  const started = new Set();
  let stopped = false;
  let starting = null;
  let timer;

  function start(name, details) {
    started.add(name);
    starting = name;
    markQueue();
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

  const waiting = () => [...document.querySelectorAll("[data-run][data-auto]:enabled")].filter((button) => !stopped && !started.has(button.dataset.run));

  function markQueue() {
    const queued = waiting();
    for (const button of document.querySelectorAll("[data-auto]")) button.parentElement.toggleAttribute("data-queued", queued.includes(button));
  }

  function isDue(button) {
    const { top, bottom } = (button.closest(".card") ?? button).getBoundingClientRect();
    return button.dataset.auto === "now" || (!button.closest("details:not([open])") && bottom > 0 && top < innerHeight);
  }

  function startDue() {
    const running = document.querySelector(".job-running:not([hidden])");
    if (running) starting = null;
    const next = !running && !starting && waiting().find(isDue);
    if (next) start(next.dataset.run);
  }

  // After a pause, in which a result that has just come pushes the next section out of sight.
  function startNext() {
    if (document.querySelector(".job-running:not([hidden])")) starting = null;
    markQueue();
    clearTimeout(timer);
    timer = setTimeout(startDue, started.size ? 150 : 0);
  }

  for (const name of ["scroll", "resize", "toggle"]) window.addEventListener(name, startNext, true);
  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-run]");
    if (button) start(button.dataset.run, detailsOf(button));
    if (target.closest("[data-cancel]")) (stopped = true), markQueue();
  });

  return { startNext };
})();
