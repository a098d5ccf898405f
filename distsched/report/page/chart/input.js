// The pointer and the keys in the chart.

const LEAST_DRAG = 4;

/** What a press may take hold of. The first that gives a `move` and a `drop` has the pointer. */
const grips = [gripView];
/** The press in hand: its grip, where it began, and whether it has become a drag. */
let press = null;

function gripView(_, { clientX }) {
  const move = (event) => {
    view.pan(clientX - event.clientX);
    clientX = event.clientX;
  };
  return { move, drop() {}, cancel() {} };
}

const barOf = ({ row, item }) => (hasBars(row) ? item : jobs.first[item]);

function cancelPress() {
  press?.grip.cancel();
  press = null;
}

on(canvas, "pointerdown", (event) => {
  if (event.button) return;
  const hit = view.itemAt(event.offsetX, event.offsetY);
  const grip = grips.reduce((found, take) => found ?? take(hit, event), null);
  press = { grip, hit, x: event.clientX, y: event.clientY, drags: false };
  canvas.setPointerCapture(event.pointerId);
  hover(hit, event);
});
on(canvas, "pointermove", (event) => {
  if (!press) {
    const hit = view.itemAt(event.offsetX, event.offsetY);
    canvas.classList.toggle("over-bar", hit?.row.kind === "machine");
    return hover(hit, event);
  }
  press.drags ||= Math.hypot(event.clientX - press.x, event.clientY - press.y) >= LEAST_DRAG;
  if (press.drags) press.grip.move(event);
});
on(canvas, "pointerup", (event) => {
  if (press?.drags) press.grip.drop();
  else if (press) select(press.hit && barOf(press.hit));
  if (event.pointerType !== "mouse" && press && !press.drags) hover(press.hit, event);
  press = null;
});
on(canvas, "pointercancel", cancelPress);
canvas.addEventListener("pointerleave", ({ pointerType }) => {
  if (pointerType === "mouse") hover(null);
  repaint();
});
on(canvas, "dblclick", (event) => view.zoom(2, view.time(event.offsetX)));
on(canvas, "wheel", (event) => {
  if (event.ctrlKey || event.metaKey) {
    event.preventDefault();
    view.zoom(2 ** (-event.deltaY / 200), view.time(event.offsetX));
  } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    event.preventDefault();
    view.pan(event.deltaX);
  }
});

/** The first bar in sight, of the jobs that are picked out if there are any. */
function firstInSight() {
  const rows = view.rows.slice(view.row(AXIS)).filter((row) => row.kind === "machine");
  const wanted = rows.flatMap((row) => row.items).filter((bar) => view.picked?.has(bars.job[bar]) ?? true);
  return wanted.find((bar) => bars.end[bar] > view.from && bars.start[bar] < view.to) ?? wanted[0];
}

/** The bar that is so many places from another on its station, or in its order. */
function neighbour(bar, places, among = barsByLane[bars.lane[bar]]) {
  return among[among.indexOf(bar) + places];
}

/** The nearest bar in time on the next station above or below that has any work. */
function barBeside(bar, way) {
  const at = view.rowOf(bars.lane[bar]);
  const rows = way > 0 ? view.rows.slice(at + 1) : view.rows.slice(0, Math.max(at, 0)).reverse();
  const distance = (other) => Math.abs(bars.start[other] - bars.start[bar]);
  const row = rows.find((row) => row.kind === "machine" && row.items.length);
  return row?.items.reduce((best, other) => (distance(other) < distance(best) ? other : best));
}

function keysOf(bar) {
  const go = (find) => () => goTo(find() ?? bar);
  const zooms = { "+": () => view.zoom(2), "-": () => view.zoom(1 / 2) };
  if (bar === null) {
    const begin = () => firstInSight() === undefined || goTo(firstInSight());
    return { ...zooms, Enter: begin, ArrowLeft: () => view.pan(-80), ArrowRight: () => view.pan(80) };
  }
  return {
    ...zooms,
    ArrowLeft: go(() => neighbour(bar, -1)),
    ArrowRight: go(() => neighbour(bar, 1)),
    ArrowUp: go(() => neighbour(bar, -1, view.route)),
    ArrowDown: go(() => neighbour(bar, 1, view.route)),
    PageUp: go(() => barBeside(bar, -1)),
    PageDown: go(() => barBeside(bar, 1)),
    Escape: () => (press ? cancelPress() : select(null)),
  };
}

on(viewport, "keydown", (event) => {
  const isModified = event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && event.key !== "+");
  const act = !isModified && keysOf(view.selected)[event.key];
  if (!act) return;
  event.preventDefault();
  act();
});
