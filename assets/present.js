// The Present page's keys and buttons, and the Play button of a lesson.
(() => {
  const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -99, End: 99 };
  const FRAME_MS = 60;

  function turn(by) {
    const deck = document.querySelector(".deck");
    const screens = deck.querySelectorAll(".screen").length || 1;
    deck.dataset.shown = Math.min(Math.max(Number(deck.dataset.shown) + by, 1), screens);
  }

  // Runs a slider from its start to its end, waiting for each picture.
  async function play(button) {
    const { control: key, low, high } = document.querySelector(`[data-control="${button.dataset.play}"]`).dataset;
    const playing = () => button.getAttribute("aria-pressed") === "true";
    button.setAttribute("aria-pressed", !playing());
    button.textContent = playing() ? "Stop" : "Play";
    for (let step = 0; step <= 80 && playing(); step += 1) {
      const value = Number(low) + (high - low) * (step / 80) ** 2;
      window.rainquake.view.set({ [key]: value.toFixed(2) });
      do await new Promise((resume) => setTimeout(resume, FRAME_MS));
      while (document.querySelector(".plot[data-stale]:first-of-type") === document.querySelector(".plot") && playing());
    }
    button.setAttribute("aria-pressed", "false");
    button.textContent = "Play";
  }

  document.addEventListener("keydown", (event) => {
    if (!(event.key in STEPS) || event.altKey || event.metaKey || !document.querySelector(".deck")) return;
    event.preventDefault();
    turn(STEPS[event.key]);
  });
  document.addEventListener("click", ({ target }) => {
    const { screen, fullScreen, play: key } = target.closest("button")?.dataset ?? {};
    if (screen) turn(Number(screen));
    if (fullScreen !== undefined) document.querySelector(".deck").requestFullscreen();
    if (key) play(target.closest("button"));
  });
})();
