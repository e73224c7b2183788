// The part of the map that is in view, and the mouse, fingers and keys that move it.

const PAN_KEYS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 };

class Camera {
  zoom = 1;
  width = 1;
  height = 1;

  constructor(onMove, home = { x: 0, y: 0, size: data.size }) {
    Object.assign(this, { onMove, home, x: home.x, y: home.y });
  }

  get scale() {
    // The margins at the sides leave room for the buttons.
    const [width, height] = [Math.max(this.width - 120, 0.8 * this.width), 0.93 * this.height];
    return this.zoom * Math.min(width / this.home.size[0], height / this.home.size[1]);
  }

  toScreen([x, y]) {
    return [(x - this.x) * this.scale + this.width / 2, (y - this.y) * this.scale + this.height / 2];
  }

  toMap([x, y]) {
    return [(x - this.width / 2) / this.scale + this.x, (y - this.height / 2) / this.scale + this.y];
  }

  look(x = this.home.x, y = this.home.y, zoom = 1) {
    Object.assign(this, { x, y, zoom });
    this.onMove();
  }

  pan(right, down) {
    this.look(this.x - right / this.scale, this.y - down / this.scale, this.zoom);
  }

  zoomBy(factor, pixel = [this.width / 2, this.height / 2]) {
    const [x, y] = this.toMap(pixel);
    const zoom = clamp(this.zoom * factor, 0.1, 2000);
    this.look(x + ((this.x - x) * this.zoom) / zoom, y + ((this.y - y) * this.zoom) / zoom, zoom);
  }
}

function steerWithKeys(canvas, camera) {
  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in PAN_KEYS) camera.pan(...PAN_KEYS[event.key].map((way) => 80 * way));
    else if (event.key in ZOOM_KEYS) camera.zoomBy(ZOOM_KEYS[event.key]);
    else if (event.key === "0" || event.key === "Home") camera.look();
    else return;
    event.preventDefault();
  });
}

function steerWithPointers(canvas, camera) {
  const pixelOf = (event) => [event.offsetX, event.offsetY];
  const pressed = new Map();
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event));
  });
  canvas.addEventListener("lostpointercapture", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!before) return;
    pressed.set(event.pointerId, now);
    const other = [...pressed.values()].find((pixel) => pixel !== now);
    const gap = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
    if (other) camera.zoomBy(gap(now) / gap(before), other);
    else camera.pan(now[0] - before[0], now[1] - before[1]);
  });
  canvas.addEventListener("dblclick", (event) => camera.zoomBy(2, pixelOf(event)));
  const wheel = (event) => {
    // Until the map is chosen, the wheel scrolls the page past it.
    if (document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    camera.zoomBy(2 ** (-clamp(pixels, -150, 150) / 250), pixelOf(event));
  };
  canvas.addEventListener("wheel", wheel, { passive: false });
}
