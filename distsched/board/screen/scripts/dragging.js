// Moving an operation, by pointer or by key, and showing where it may go.

const [ALLOWED, BARRED] = ["#1f9d5533", "#ffffffb0"];
/** Within so many pixels, a drop clings to the end of other work. */
const CLING = 6;
const EDGE = 20;
const ROUND_SECONDS = [60, 300, 900, 1800, HOUR];

/** The bar that is being dragged, with the lane and start that it has reached. */
let drag = null;

function targetOf(lane) {
  const centre = lanes.centre[lane];
  const [factory, machine] = [factories.name[centres.factory[centre]], machineOf(centre)];
  return targets?.find((each) => each.factory === factory && each.machine === machine);
}

/** A start near a time: the first that is allowed, the end of other work, or a round one. */
function snapped(bar, lane, time) {
  const pixel = (view.to - view.from) / view.width;
  const others = [...barsByLane[lane], ...view.route].filter((other) => other !== bar);
  const edges = [
    targetOf(lane)?.floor ?? 0,
    ...others.map((other) => bars.end[other] + detail("wait", other) * view.route.includes(other)),
  ];
  const nearest = edges.reduce((best, edge) => (Math.abs(edge - time) < Math.abs(best - time) ? edge : best));
  if (Math.abs(nearest - time) <= CLING * pixel) return nearest;
  const step = clock
    ? (ROUND_SECONDS.find((step) => step >= 2 * pixel) ?? HOUR)
    : 10 ** Math.ceil(Math.log10(Math.max(pixel, 1)));
  const origin = clock ? wallTime(0, centres.factory[lanes.centre[lane]]) : 0;
  return Math.max(Math.round((time + origin) / step) * step - origin, 0);
}

/** When so much work from a start is over on a lane. */
function endOfWork(lane, start, work) {
  const closed = closedOf(lane);
  let end = start + work;
  for (let gap = countUpTo(closed.end, start); closed.begin[gap] < end; gap++) {
    end += closed.end[gap] - Math.max(closed.begin[gap], start);
  }
  return end;
}

function moveTo(bar, lane, start) {
  const centre = lanes.centre[lane];
  const place = { factory: factories.name[centres.factory[centre]], machine: machineOf(centre) };
  wish({ act: "move", ...keyOf(bar), ...place, station: lanes.station[lane], start });
}

function endDrag() {
  if (!press) drag = null;
  repaint();
}

function gripBar(hit, event) {
  if (hit?.row.kind !== "machine" || status.stop) return null;
  const bar = hit.item;
  const held = view.time(event.offsetX) - bars.start[bar];
  let pointer = null;
  select(bar);

  const follow = () => {
    const row = view.rows[view.row(Math.min(Math.max(pointer.y, AXIS), viewport.clientHeight))];
    const lane = row?.lane ?? drag?.lane ?? bars.lane[bar];
    drag = { bar, lane, start: snapped(bar, lane, view.time(pointer.x) - held) };
  };
  /** Near an edge, the chart moves on by itself. */
  const creep = () => {
    if (!pointer) return;
    const past = (at, low, high) =>
      Math.max(-EDGE, Math.min(at - low, 0)) + Math.min(EDGE, Math.max(at - high, 0));
    const [across, down] = [
      past(pointer.x, view.left, view.left + view.width),
      past(pointer.y, AXIS, viewport.clientHeight - 6),
    ];
    if (across) view.pan(across / 2);
    viewport.scrollTop += down / 2;
    follow();
    repaint();
    requestAnimationFrame(creep);
  };
  return {
    move({ offsetX: x, offsetY: y }) {
      if (!pointer) requestAnimationFrame(creep);
      pointer = { x, y };
      follow();
    },
    drop() {
      pointer = null;
      moveTo(bar, drag.lane, drag.start);
    },
    cancel() {
      pointer = drag = null;
    },
  };
}

/** Green where the dragged operation may go, pale elsewhere, and the operation at the pointer. */
function paintDrag(pen) {
  if (!drag) return;
  for (const [{ lane }, y] of targets ? view.inSight() : []) {
    if (lane === undefined) continue;
    const from = Math.max(view.left, view.x(Math.min(targetOf(lane)?.floor ?? Infinity, view.to)));
    fill(pen, view.left, y, from - view.left, ROW, BARRED);
    fill(pen, from, y, view.left + view.width - from, ROW - 1, ALLOWED);
  }
  const { bar, lane, start } = drag;
  const target = targetOf(lane);
  const isBarred = targets && !(target && start >= target.floor);
  const end = endOfWork(lane, start, target?.work ?? bars.length[bar] - detail("paused", bar));
  const [x, y] = [view.x(start), view.y(view.rowOf(lane))];
  const box = [x, Math.max(view.x(end) - x, 4)];
  pen.globalAlpha = 0.85;
  fill(pen, x, y + 3, box[1], ROW - 6, jobs.colour[bars.job[bar]]);
  pen.globalAlpha = 1;
  outline(pen, box, y + 3, ROW - 6, isBarred ? CRITICAL : INK);
  const text = isBarred ? "It cannot go here" : moment(start, centres.factory[lanes.centre[lane]]);
  const width = pen.measureText(text).width + 12;
  const [left, top] = [
    Math.max(view.left, Math.min(x, view.left + view.width - width)),
    y < AXIS + ROW ? y + ROW : y - 19,
  ];
  fill(pen, left, top, width, 19, isBarred ? CRITICAL : INK);
  write(pen, text, left + 6, top + 10, "white");
}

/** The next lane above or below that can take the selected operation, in its own factory. */
function laneBeside(bar, way) {
  const able = lanesByFactory[factoryOf(bar)].filter((lane) => lane === bars.lane[bar] || targetOf(lane));
  return able[able.indexOf(bars.lane[bar]) + way];
}

function editKeys(bar, isShifted) {
  const pin = () => wish({ ...keyOf(bar), act: detail("pin", bar) ? "unpin" : "pin", level: "start" });
  if (!isShifted)
    return { p: pin, Enter: () => $("#route [aria-current] :is(menu button, summary)")?.focus() };
  const past = (way, edges) => () => {
    const other = neighbour(bar, way);
    if (other === undefined) say(`It is ${way < 0 ? "first" : "last"} on its station already.`, true);
    else moveTo(bar, bars.lane[bar], edges[other]);
  };
  const across = (way) => () => {
    const lane = laneBeside(bar, way);
    if (lane === undefined) say(`No station ${way < 0 ? "above" : "below"} it can do this step.`, true);
    else moveTo(bar, lane, bars.start[bar]);
  };
  return {
    ArrowLeft: past(-1, bars.start),
    ArrowRight: past(1, bars.end),
    ArrowUp: across(-1),
    ArrowDown: across(1),
  };
}

grips.unshift(gripBar);
overlays.push(paintDrag);
// This listens on the way down, so that the Enter that selects a bar does not go on to its buttons.
viewport.addEventListener(
  "keydown",
  (event) => {
    const isPlain = view.selected !== null && !(event.ctrlKey || event.metaKey || event.altKey);
    const act = isPlain && editKeys(view.selected, event.shiftKey)[event.key];
    if (!act) return;
    event.preventDefault();
    if (!pending) act();
  },
  { capture: true },
);
