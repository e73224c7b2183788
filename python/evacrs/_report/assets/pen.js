// Draws arcs, nodes and badges on a canvas. Sizes are in CSS pixels.

const FONT = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";

class Pen {
  taken = [];

  constructor(canvas, camera, density) {
    this.camera = camera;
    this.ink = canvas.getContext("2d");
    this.ink.setTransform(density, 0, 0, density, 0, 0);
    this.ink.lineCap = this.ink.lineJoin = "round";
    this.scale = camera.scale;
    [this.left, this.top] = camera.toScreen([0, 0]);
    // Marks are as large as the mean gap between nodes allows.
    const area = data.size[0] * data.size[1] * this.scale ** 2;
    this.boldness = clamp((Math.sqrt(area / data.nodesInView) / 22) ** 0.6, 0.4, 1.5);
  }

  x(points, i) {
    return points[2 * i] * this.scale + this.left;
  }

  y(points, i) {
    return points[2 * i + 1] * this.scale + this.top;
  }

  sees(x, y, margin = 0) {
    return x > -margin && y > -margin && x < this.camera.width + margin && y < this.camera.height + margin;
  }

  // `style(item)` is a colour and a width. Wide lines lie on top.
  lines(items, style, arcOf = (item) => item) {
    const batches = new Map();
    for (const item of items) {
      const [colour, exact] = style(item);
      const width = Math.round(4 * exact) / 4;
      if (!batches.has(colour + width)) batches.set(colour + width, { colour, width, arcs: [] });
      batches.get(colour + width).arcs.push(arcOf(item));
    }
    for (const { colour, width, arcs } of [...batches.values()].sort((a, b) => a.width - b.width)) {
      this.stroke(arcs, colour, width);
    }
  }

  stroke(arcs, colour, width, dashes = []) {
    const { ink } = this;
    Object.assign(ink, { strokeStyle: colour, lineWidth: width });
    ink.setLineDash(dashes);
    // One path of very many lines is far slower than many short paths.
    for (let first = 0; first < arcs.length; first += 200) {
      ink.beginPath();
      for (const arc of arcs.slice(first, first + 200)) {
        for (let i = firstPoint[arc]; i < firstPoint[arc + 1]; i++) {
          ink[i === firstPoint[arc] ? "moveTo" : "lineTo"](this.x(columns.points, i), this.y(columns.points, i));
        }
      }
      ink.stroke();
    }
    ink.setLineDash([]);
  }

  // On the middle piece of an arc, if that is long enough to hold it.
  arrow(arc, colour, width) {
    const { ink } = this;
    if (columns.sizes[arc] < 2) return;
    const i = firstPoint[arc] + ((columns.sizes[arc] - 1) >> 1);
    const [x, y] = [this.x(columns.points, i), this.y(columns.points, i)];
    const [dx, dy] = [this.x(columns.points, i + 1) - x, this.y(columns.points, i + 1) - y];
    const length = Math.hypot(dx, dy);
    if (length < 45) return;
    const [u, v] = [dx, dy].map((part) => (part / length) * (3 + 0.7 * width));
    const [midX, midY] = [x + dx / 2, y + dy / 2];
    ink.beginPath();
    ink.moveTo(midX + 1.3 * u, midY + 1.3 * v);
    ink.lineTo(midX - u - v, midY - v + u);
    ink.lineTo(midX - u + v, midY - v - u);
    ink.fillStyle = colour;
    ink.fill();
  }

  disc(node, radius, fill, edge = "white") {
    const [x, y] = [this.x(columns.xy, node), this.y(columns.xy, node)];
    if (!this.sees(x, y, radius)) return;
    const { ink } = this;
    ink.beginPath();
    ink.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(ink, { fillStyle: fill, strokeStyle: edge, lineWidth: Math.min(radius / 4, 1) });
    ink.fill();
    if (radius > 2.5) ink.stroke();
  }

  square(node, side, fill) {
    this.ink.fillStyle = fill;
    this.ink.fillRect(this.x(columns.xy, node) - side / 2, this.y(columns.xy, node) - side / 2, side, side);
  }

  cross(node, reach) {
    const [x, y] = [this.x(columns.xy, node), this.y(columns.xy, node)];
    if (!this.sees(x, y, reach)) return;
    const { ink } = this;
    ink.beginPath();
    for (const way of [1, -1]) {
      ink.moveTo(x - reach, y - way * reach);
      ink.lineTo(x + reach, y + way * reach);
    }
    Object.assign(ink, { strokeStyle: "white", lineWidth: reach });
    ink.stroke();
    Object.assign(ink, { strokeStyle: colours.ink, lineWidth: reach / 2 });
    ink.stroke();
  }

  caption(node, text) {
    const [x, y] = [this.x(columns.xy, node), this.y(columns.xy, node) + 13];
    if (!this.sees(x, y)) return;
    const { ink } = this;
    Object.assign(ink, { font: `12px ${FONT}`, textAlign: "center", textBaseline: "top", lineWidth: 3 });
    Object.assign(ink, { fillStyle: colours.ink, strokeStyle: "white" });
    ink.strokeText(text, x, y, 110);
    ink.fillText(text, x, y, 110);
  }

  polygon(points, fill) {
    this.ink.beginPath();
    for (const point of points) this.ink.lineTo(...this.camera.toScreen(point));
    this.ink.fillStyle = fill;
    this.ink.fill();
  }

  // It moves aside, on a stalk, until it covers no earlier badge.
  badge(place, text, { fill, round = false, aside = false }) {
    const [homeX, homeY] = this.camera.toScreen(place);
    if (!this.sees(homeX, homeY)) return;
    const isFree = ([x, y]) => this.sees(x, y, -11) && this.taken.every(([u, v]) => Math.hypot(x - u, y - v) > 23);
    const around = Array.from({ length: 36 }, (_, i) => {
      const [reach, angle] = [25 * (1 + Math.floor(i / 12)), (i * 5 - 2) * (Math.PI / 6)];
      return [homeX + reach * Math.cos(angle), homeY + reach * Math.sin(angle)];
    });
    const [x, y] = [...(aside ? [] : [[homeX, homeY]]), ...around].find(isFree) ?? [homeX, homeY];
    this.taken.push([x, y]);

    const { ink } = this;
    ink.beginPath();
    ink.moveTo(homeX, homeY);
    ink.lineTo(x, y);
    Object.assign(ink, { strokeStyle: colours.ink, lineWidth: 1 });
    ink.stroke();
    ink.beginPath();
    ink.roundRect(x - 10, y - 10, 20, 20, round ? 10 : 4);
    Object.assign(ink, { fillStyle: fill, strokeStyle: "white", lineWidth: 3 });
    ink.stroke();
    ink.fill();
    Object.assign(ink, { font: `bold 12px ${FONT}`, textAlign: "center", textBaseline: "middle" });
    ink.fillStyle = colours.light.includes(fill) ? colours.ink : "white";
    ink.fillText(text, x, y + 1);
  }

  scaleBar() {
    if (!data.metres) return;
    const most = (110 / this.scale) * data.metres;
    const power = 10 ** Math.floor(Math.log10(most));
    const metres = [5, 2, 1].map((digit) => digit * power).find((round) => round <= most);
    const [length, x, y] = [(metres / data.metres) * this.scale, this.camera.width - 12, this.camera.height - 12];
    const { ink } = this;
    Object.assign(ink, { font: `12px ${FONT}`, textAlign: "right", textBaseline: "bottom" });
    ink.fillStyle = "#ffffffcc";
    ink.fillRect(x - length - 5, y - 19, length + 10, 26);
    ink.fillStyle = colours.ink;
    ink.fillRect(x - length, y, length, 2);
    ink.fillText(metres < 1000 ? `${+metres.toPrecision(1)} m` : `${metres / 1000} km`, x, y - 3);
  }
}
