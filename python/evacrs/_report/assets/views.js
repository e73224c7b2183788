// The things that a map can show. Each view draws itself, and says what it shows at a node or an arc.

const sources = positives(columns.people).sort((a, b) => columns.people[b] - columns.people[a]);
const strandedNodes = positives(columns.stranded);
const [mostPeople, allPeople, mostCarried] = [largest(columns.people), total(columns.people), largest(columns.carried)];
const exitColour = (row) => (row < 0 ? colours.muted : colours.exits[columns.exitColour[row]]);
const exitName = (row) => (row < data.letters.length ? `${data.letters[row]}, ` : "") + data.exits[row];

function drawGround(pen) {
  for (const outline of data.water) pen.polygon(outline, colours.water);
  pen.stroke(Array.from(columns.sizes.keys()), colours.street, 1.4 * pen.boldness);
}

function drawExits(pen, inColour = false) {
  const fill = (row) => (inColour ? exitColour(row) : colours.ink);
  const entrances = new Map();
  columns.markNode.forEach((node, mark) => {
    const row = columns.markExit[mark];
    pen.square(node, 6 * pen.boldness + 3, "white");
    pen.square(node, 6 * pen.boldness + 1, fill(row));
    if (!entrances.has(row)) entrances.set(row, node);
  });
  // Of very many exits, only the busiest are lettered, and only where they are the subject.
  const lettered = inColour || data.exits.length <= data.letters.length ? data.letters.length : 0;
  for (let row = 0; row < lettered; row++) {
    if (entrances.has(row)) {
      pen.badge(placeOf(entrances.get(row)), data.letters[row], { fill: fill(row) });
    }
  }
}

function drawStranded(pen) {
  for (const node of strandedNodes) pen.cross(node, 3.5 * pen.boldness);
}

// The radius for an amount. Area stands for people, and all the discs together leave most of the map clear.
function discSizes(pen, most, all) {
  const clear = Math.sqrt((0.07 * data.size[0] * data.size[1] * pen.scale ** 2) / (Math.PI * all));
  const unit = Math.min(clear, (17 * Math.max(pen.boldness, 0.75)) / Math.sqrt(most));
  return (people) => Math.max(unit * Math.sqrt(people), 0.9);
}

function drawSources(pen, colourOf, nodes = sources) {
  const radius = discSizes(pen, 4 * mostPeople, allPeople);
  for (const node of nodes) pen.disc(node, Math.max(radius(columns.people[node]), 2.2 * pen.boldness), colourOf(node));
}

const lineWidth = (pen, share) => (1 + 6.5 * Math.sqrt(share)) * pen.boldness ** 0.7;

function aboutSource(node) {
  const [people, left] = [columns.people[node], columns.stranded[node]];
  return [people > 0 && `Starting here: ${amount(people)}`, left > 0 && `Left behind: ${amount(left)}`];
}

const aboutUse = (arc) => [`In all: ${amount(columns.carried[arc])}`];

function playbackView() {
  const { usedArcs, flow, capacity, queueNodes, queue, windowed, opens, closes } = columns;
  const [mostFlow, longestQueue] = [largest(flow), largest(queue)];
  const inFrame = (values, rows, frame) => rows.map((_, row) => values[row * frameCount + frame]);
  return {
    draw(pen, frame) {
      const closed = windowed.filter((_, row) => frame < opens[row] || frame >= closes[row]);
      pen.stroke(closed, colours.ink, 1.2 * pen.boldness, [1, 4]);
      const rates = inFrame(flow, usedArcs, frame);
      const style = (row) => [
        rates[row] >= data.fullShare * capacity[row] ? colours.full : colours.flow,
        lineWidth(pen, rates[row] / mostFlow),
      ];
      pen.lines(positives(rates), style, (row) => usedArcs[row]);
      for (const row of positives(rates)) pen.arrow(usedArcs[row], ...style(row));
      const [waiting, radius] = [inFrame(queue, queueNodes, frame), discSizes(pen, longestQueue, allPeople)];
      for (const row of positives(waiting).sort((a, b) => waiting[b] - waiting[a])) {
        pen.disc(queueNodes[row], radius(waiting[row]), `${colours.queue}cc`, colours.queueEdge);
      }
      drawStranded(pen);
      drawExits(pen);
    },
    aboutNode(node, frame) {
      const waiting = queue[queueNodes.indexOf(node) * frameCount + frame];
      return [waiting > 0 && `Waiting now: ${amount(waiting, 3)}`, ...aboutSource(node)];
    },
    aboutArc(arc, frame) {
      const rate = flow[usedArcs.indexOf(arc) * frameCount + frame];
      return [rate > 0 && `Now: ${amount(rate, 3)} per ${data.frames.per}`, ...aboutUse(arc)];
    },
  };
}

function drawPeople(pen) {
  const side = data.block * pen.scale + 0.5;
  const shade = (node) => colours.density[Math.ceil((columns.people[node] / mostPeople) * colours.density.length) - 1];
  if (data.block) for (const node of sources) pen.square(node, side, shade(node));
  else drawSources(pen, () => colours.queue);
  drawExits(pen);
}

function drawLimits(pen) {
  const behind = new Set(columns.behind);
  const fewBehind = behind.size <= 3;
  pen.lines(positives(columns.carried), (arc) => [colours.faint, lineWidth(pen, columns.carried[arc] / mostCarried)]);
  drawSources(pen, () => colours.queue, sources.filter((node) => behind.has(node)));
  pen.stroke(columns.longestWay, colours.full, 3.5);
  pen.stroke(columns.closures, colours.ink, 3, [1, 6]);
  pen.stroke(columns.bottlenecks, "white", 5 * pen.boldness + 5);
  pen.stroke(columns.bottlenecks, colours.full, 5 * pen.boldness + 2);
  if (fewBehind) for (const node of behind) pen.disc(node, 8, colours.queue, colours.ink);
  drawExits(pen);
  for (let pin = 0; 2 * pin < columns.pins.length; pin++) {
    pen.badge(columns.pins.subarray(2 * pin, 2 * pin + 2), pin + 1, { fill: colours.full, round: true, aside: true });
  }
}

// The box around the bottlenecks and those behind them, if they are but a part of a large network.
function limitsFocus() {
  const arcs = [...columns.bottlenecks.subarray(0, columns.pins.length / 2), ...columns.longestWay, ...columns.closures];
  const box = (axis) => {
    const along = arcs.flatMap((arc) => (columns.sizes[arc] ? [firstPoint[arc], firstPoint[arc + 1] - 1] : []));
    const values = along.map((i) => columns.points[2 * i + axis]);
    for (const node of columns.behind) values.push(columns.xy[2 * node + axis]);
    const sorted = Float32Array.from(values.filter(Number.isFinite)).sort();
    return [(sorted[0] + sorted.at(-1)) / 2, Math.max(1.1 * (sorted.at(-1) - sorted[0]), data.size[axis] / 3)];
  };
  const [[x, width], [y, height]] = [box(0), box(1)];
  return data.nodesInView > 2500 && Number.isFinite(x) ? { x, y, size: [width, height] } : undefined;
}

function drawCatchments(pen) {
  const width = (arc) => 0.7 * lineWidth(pen, columns.carried[arc] / mostCarried);
  pen.lines(positives(columns.carried), (arc) => [exitColour(columns.arcExit[arc]), width(arc)]);
  drawSources(pen, (node) => exitColour(columns.nodeExit[node]), sources.filter((node) => columns.band[node] >= 0));
  drawStranded(pen);
  drawExits(pen, true);
}

function drawTimes(pen) {
  drawSources(pen, (node) => colours.times[columns.band[node]], sources.filter((node) => columns.band[node] >= 0));
  drawStranded(pen);
  drawExits(pen);
}

function aboutDestination(node) {
  const [row, band] = [columns.nodeExit[node], columns.band[node]];
  return [...aboutSource(node), row >= 0 && `Main exit: ${exitName(row)}`, band >= 0 && `Safe by ${data.bands.at(band - colours.times.length)}`];
}

const views = {
  playback: data.frames && playbackView(),
  people: { draw: drawPeople, aboutNode: aboutSource, aboutArc: () => [] },
  limits: { draw: drawLimits, focus: limitsFocus(), aboutNode: aboutSource, aboutArc: aboutUse },
  catchments: { draw: drawCatchments, aboutNode: aboutDestination, aboutArc: aboutUse },
  times: { draw: drawTimes, aboutNode: aboutDestination, aboutArc: aboutUse },
};
