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
    const text = ({ value, dataset }) => ("words" in dataset ? value : value.replace(",", ".").replace("−", "-")).trim();
    return Object.fromEntries([...form.querySelectorAll("[name]")].map((field) => [field.name, text(field)]));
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
    if (next) start(next.dataset.run, next.dataset.details);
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
    if (button) {
      start(button.dataset.run, detailsOf(button));
      document.getElementById(`${button.dataset.run}-start`)?.parentElement.scrollIntoView({ block: "nearest" });
    }
    if (target.closest("[data-cancel]")) (stopped = true), markQueue();
  });

  document.addEventListener("keydown", ({ target, key }) => {
    if (key === "Enter" && target.matches("[data-form] input")) target.closest("[data-form]").querySelector("[data-run]")?.click();
  });

  function nameStep({ target: bar }) {
    const label = bar.matches("progress") && bar.parentElement.querySelector("[data-steps]");
    if (!label) return;
    const steps = Object.entries(JSON.parse(label.dataset.steps));
    const at = steps.findLastIndex(([, start]) => start <= bar.value);
    label.textContent = `${steps.length > 1 ? `${at + 1} of ${steps.length}: ` : ""}${steps[at][0]}…`;
  }
  new MutationObserver((changes) => changes.forEach(nameStep)).observe(document.documentElement, { subtree: true, attributeFilter: ["value"] });

  return { start, startNext };
})();
