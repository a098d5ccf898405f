// Paints the rows of the Gantt chart that are in view.

const nameWidths = new Map();
const ruler = newPen(canvas);
const widestMachine = plan.machines.reduce(
  (most, name) => Math.max(most, ruler.measureText(name).width),
  ruler.measureText("shipping").width,
);

function paintGantt() {
  canvas.style.height = `${viewport.clientHeight}px`;
  const pen = newPen(canvas);
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  view.left = Math.min(widestMachine + 20, width / 4);
  view.width = width - view.left - RIGHT;
  const last = Math.min(view.row(height) + 1, view.rows.length);
  const shown = range(Math.min(view.row(AXIS), last), last).map((k) => [view.rows[k], view.y(k)]);
  const times = ticks(view.from, view.to, view.width / (40 + 8 * plain(plan.makespan).length));

  for (const time of times) fill(pen, Math.round(view.x(time)), AXIS, 1, height, FAINT);
  pen.save();
  pen.beginPath();
  pen.rect(view.left, AXIS, view.width, height);
  pen.clip();
  for (const [row, y] of shown) paintItems(pen, row, y);
  if ($("#critical").checked) for (const [row, y] of shown) paintCritical(pen, row, y);
  pen.restore();
  for (const [row, y] of shown) paintMargins(pen, row, y, width);
  paintAxis(pen, times, width, height);
  // The heading of the factory at the top stays in sight while its rows scroll by.
  if (shown.length && shown[0][0].kind !== "heading") {
    write(pen, fitted(pen, headingOf(shown[0][0].factory), width - 200), 8, 13);
  }
  $("#range").value = [view.from, Math.min(view.to, plan.makespan)].map(rounded).join(" to ");
}

/** A time to about a thousandth of the span in view. */
function rounded(time) {
  const unit = 10 ** Math.floor(Math.log10((view.to - view.from) / 1000));
  return plain(time === plan.makespan ? time : Math.round(time / unit) * unit);
}

function headingOf(factory) {
  const count = jobsByFactory[factory].length;
  const load = `makespan ${plain(factories.makespan[factory])}, ${count} job${count === 1 ? "" : "s"}`;
  return `Factory ${factories.name[factory]}: ${load}`;
}

/** An item's left and right in pixels, cut to the view, or null if it is out of sight. */
function edges(row, item) {
  const [start, end] = spanOf(row, item);
  if (end < view.from || start > view.to) return null;
  return [Math.max(view.x(start), view.left - 2), Math.min(view.x(end), view.x(view.to) + 2)];
}

function paintItems(pen, row, y) {
  for (const [index, item] of row.items.entries()) {
    const box = edges(row, item);
    if (!box) continue;
    const [left, right] = box;
    const job = jobOf(row, item);
    const colour = jobs.colour[job];
    const chosen = job === view.hovered || view.found?.has(job);
    pen.globalAlpha = view.found && !chosen ? 0.15 : 1;
    if (row.kind === "release") {
      paintMark(pen, left, y, [[0, -7], [9, 0], [0, 7]], colour, chosen);
    } else if (row.kind === "shipping") {
      // Shipments overlap in time, so each runs at one of a few heights.
      const level = y + ((index % 3) - 1) * 6;
      fill(pen, left, level + ROW / 2 - 1, right - left, 2, colour);
      paintMark(pen, right, level, [[0, -5], [5, 0], [0, 5], [-5, 0]], colour, chosen);
    } else if (left === right) {
      paintMark(pen, left, y, [[-4, -12], [4, -12], [0, -3]], colour, chosen);
    } else {
      paintBar(pen, job, left, right - left, y, chosen);
    }
  }
  pen.globalAlpha = 1;
}

function paintBar(pen, job, x, width, y, chosen) {
  fill(pen, x, y + 3, width > 4 ? width - 1 : Math.max(width, 0.5), ROW - 6, jobs.colour[job]);
  if (chosen) outline(pen, x, width, y, INK);
  if (width < 10) return;
  if (!nameWidths.has(job)) nameWidths.set(job, pen.measureText(jobs.name[job]).width);
  if (nameWidths.get(job) + 4 > width && width < 80) return; // a shorter stub would say nothing
  write(pen, fitted(pen, jobs.name[job], width - 4), x + width / 2, y + ROW / 2 + 1, INK, "center");
}

function paintMark(pen, x, y, corners, colour, chosen) {
  const points = [...corners, corners[0]].map(([dx, dy]) => [x + dx, y + ROW / 2 + dy]);
  stroke(pen, points, INK, chosen ? 3 : 1);
  Object.assign(pen, { fillStyle: colour }).fill();
}

function outline(pen, x, width, y, colour) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1.5 });
  pen.strokeRect(x, y + 3, Math.max(width - 1, 0.5), ROW - 6);
}

/** Outlines would swamp thin bars, so those are only underlined. */
function paintCritical(pen, row, y) {
  if (row.kind !== "machine" || row.factory !== plan.slowest[0]) return;
  pen.globalAlpha = view.found ? 0.25 : 1;
  for (const bar of row.items) {
    const box = criticalBars.has(bar) && edges(row, bar);
    if (!box) continue;
    const width = box[1] - box[0];
    fill(pen, box[0], y + ROW - 4, Math.max(width, 1), 3, CRITICAL);
    if (width > 8) outline(pen, box[0], width, y, CRITICAL);
  }
}

function paintMargins(pen, row, y, width) {
  const middle = y + ROW / 2 + 1;
  if (row.kind === "heading") {
    fill(pen, 0, y + 1, width, ROW - 2, "#eef1f6");
    pen.font = `600 ${FONT}`;
    write(pen, fitted(pen, headingOf(row.factory), width - 16), 8, middle);
    pen.font = FONT;
  } else if (row.kind === "machine") {
    const name = fitted(pen, machineOf(row.lane), view.left - 12);
    write(pen, name, view.left - 8, middle, INK, "right");
    write(pen, useOf(row.lane), width - 8, middle, MUTED, "right");
  } else {
    pen.font = `italic ${FONT}`;
    write(pen, row.kind, view.left - 8, middle, MUTED, "right");
    pen.font = FONT;
  }
}

function paintAxis(pen, times, width, height) {
  fill(pen, 0, 0, width, AXIS, "white");
  fill(pen, 0, AXIS - 1, width, 1, FAINT);
  for (const time of times) write(pen, plain(time), view.x(time), AXIS - 11, MUTED, "center");
  if (plan.makespan >= view.from && plan.makespan <= view.to) {
    const x = view.x(plan.makespan);
    stroke(pen, [[x, AXIS], [x, height]], CRITICAL, 1.5, [5, 4]);
    write(pen, `Cmax ${plain(plan.makespan)}`, x + 30, 13, CRITICAL, "right");
  }
}
