// The view: every choice that the visitor has made, kept in the address's query string.
// Dash loads these scripts in alphabetical order, so they meet on `rainquake` only when called.
(window.rainquake ??= {}).view = (() => {
  let values = new URLSearchParams();
  let addressTimer;

  const query = () => values.toString();
  const get = (key) => values.get(key);
  const announce = () => document.dispatchEvent(new Event("viewchange"));

  function set(changes) {
    const before = query();
    for (const [key, value] of Object.entries(changes)) {
      if (value === "") values.delete(key);
      else values.set(key, value);
    }
    if (query() === before) return;
    // Browsers limit how often a page may rewrite its address.
    clearTimeout(addressTimer);
    addressTimer = setTimeout(() => history.replaceState(null, "", `?${query()}`), 120);
    announce();
  }

  function replace(text) {
    const cleared = Object.fromEntries([...values.keys()].map((key) => [key, ""]));
    set({ ...cleared, ...Object.fromEntries(new URLSearchParams(text)) });
  }

  function open(text) {
    values = new URLSearchParams(text);
    announce();
  }

  // Whether the view has these values already. Numbers match however they are spelled.
  function holds(changes) {
    return Object.entries(changes).every(([key, value]) => {
      const own = get(key) ?? "";
      return own === value || (own !== "" && value !== "" && Number(own) === Number(value));
    });
  }

  return { query, get, set, replace, open, holds };
})();
