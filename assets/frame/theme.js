// Light or dark: the system's choice until the visitor makes their own.
(() => {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const announce = () => document.dispatchEvent(new Event("themechange"));

  try {
    root.dataset.theme = localStorage.getItem("rainquake-theme") ?? "";
  } catch {
    // Storage is switched off: the choice then lasts for this page only.
  }

  system.addEventListener("change", announce);
  document.addEventListener("click", ({ target }) => {
    if (!target.closest("[data-theme-switch]")) return;
    const dark = root.dataset.theme ? root.dataset.theme === "dark" : system.matches;
    root.dataset.theme = dark ? "light" : "dark";
    announce();
    try {
      localStorage.setItem("rainquake-theme", root.dataset.theme);
    } catch {
      // As above.
    }
  });
})();
