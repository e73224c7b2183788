const maps = {};
for (const element of document.querySelectorAll("[data-view]")) maps[element.dataset.view] = new MapFigure(element);
if (maps.playback) connectPlayer(maps.playback);

for (const button of document.querySelectorAll("[data-pin]")) {
  button.addEventListener("click", () => {
    const [x, y] = columns.pins.subarray(2 * button.dataset.pin);
    if (Number.isFinite(x)) maps.limits.camera.look(x, y, clamp(Math.sqrt(data.nodesInView) / 12, 2, 30));
    maps.limits.canvas.scrollIntoView({ block: "nearest" });
  });
}

for (const map of Object.values(maps)) map.draw();
document.body.classList.add("ready");
