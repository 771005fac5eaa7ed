// The forms of components/frame/forms.py: they change keys of the view, and open the page anew.
(window.rainquake ??= {}).forms = (() => {
  function reopen(changes) {
    const query = new URLSearchParams(window.rainquake.view.query());
    for (const [key, value] of Object.entries(changes)) {
      if (value === "") query.delete(key);
      else query.set(key, value);
    }
    location.assign(`?${query}`);
  }

  function valueOf(field) {
    const text = field.value.trim();
    return "number" in field.dataset ? text.replace(",", ".").replace("−", "-") : text;
  }

  const apply = (form) => reopen(Object.fromEntries([...form.querySelectorAll("[name]")].map((field) => [field.name, valueOf(field)])));

  document.addEventListener("click", ({ target }) => {
    if (target.closest("[data-apply]")) apply(target.closest("[data-form]"));
    const changes = target.closest("[data-reopen]")?.dataset.reopen;
    if (changes) reopen(Object.fromEntries(new URLSearchParams(changes)));
  });
  document.addEventListener("keydown", ({ target, key }) => {
    if (key === "Enter" && target.matches(".folded[data-form] input[name]")) apply(target.closest("[data-form]"));
  });

  return { reopen };
})();
