// The time slider, its Play button, and the counts that follow it.

const PLAY_SECONDS = 25;

function connectPlayer(map) {
  const [slider, play] = [document.getElementById("time"), document.getElementById("play")];
  let timer = null;

  function show(frame) {
    slider.value = map.frame = frame;
    slider.setAttribute("aria-valuetext", data.frames.clock[frame]);
    for (const clock of document.querySelectorAll(".clock")) clock.textContent = data.frames.clock[frame];
    for (const cell of document.querySelectorAll("[data-total]")) {
      cell.textContent = data.frames.totals[cell.dataset.total][frame];
    }
    for (const part of document.querySelectorAll("[data-share]")) {
      part.style.flexGrow = data.frames.shares[part.dataset.share][frame];
    }
    map.drawSoon();
  }

  function pause() {
    clearInterval(timer);
    [timer, play.textContent] = [null, "Play"];
  }

  function start() {
    if (map.frame === frameCount - 1) show(0);
    const advance = () => (map.frame < frameCount - 1 ? show(map.frame + 1) : pause());
    [timer, play.textContent] = [setInterval(advance, Math.min((1000 * PLAY_SECONDS) / frameCount, 700)), "Pause"];
  }

  play.addEventListener("click", () => (timer === null ? start() : pause()));
  slider.addEventListener("input", () => {
    pause();
    show(slider.valueAsNumber);
  });
  show(slider.valueAsNumber);
}
