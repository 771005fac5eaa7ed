// The Play button of a lesson.
(() => {
  const FRAME_MS = 60;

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

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-play]");
    if (button) play(button);
  });
})();
