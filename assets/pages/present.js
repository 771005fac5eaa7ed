// The Present page's keys and buttons.
(() => {
  const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -99, End: 99 };

  function turn(by) {
    const deck = document.querySelector(".deck");
    const screens = deck.querySelectorAll(".screen").length || 1;
    deck.dataset.shown = Math.min(Math.max(Number(deck.dataset.shown) + by, 1), screens);
  }

  document.addEventListener("keydown", (event) => {
    if (!(event.key in STEPS) || event.altKey || event.metaKey || !document.querySelector(".deck")) return;
    event.preventDefault();
    turn(STEPS[event.key]);
  });
  document.addEventListener("click", ({ target }) => {
    const { screen, fullScreen } = target.closest("button")?.dataset ?? {};
    if (screen) turn(Number(screen));
    if (fullScreen !== undefined) document.querySelector(".deck").requestFullscreen();
  });
})();
