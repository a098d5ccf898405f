// Paints one row of the Gantt chart: its closed time, its bars and its marks.

const DIAMOND = [
  [0, -5],
  [5, 0],
  [0, 5],
  [-5, 0],
];

/** A span's left edge and width in pixels, cut to the view, or null if it is out of sight. */
function boxOf([start, end]) {
  if (end < view.from || start > view.to) return null;
  const left = Math.max(view.x(start), view.left - 2);
  return [left, Math.min(view.x(end), view.x(view.to) + 2) - left];
}

function paintClosed(pen, row, y) {
  const { begin, end } = row.closed;
  for (let gap = countUpTo(end, view.from); begin[gap] < view.to; gap++) {
    const [x, width] = boxOf([begin[gap], end[gap]]);
    fill(pen, x, y, width, ROW, CLOSED);
  }
}

function paintItems(pen, row, y) {
  const paint = {
    machine: paintOperation,
    unit: paintBar,
    release: paintRelease,
    shipping: paintShipment,
    due: paintDue,
  };
  const faintness = view.faintness();
  for (const [index, item] of row.items.entries()) {
    const chosen = view.standsOut(jobOf(row, item));
    pen.globalAlpha = chosen ? 1 : faintness;
    const [top, height] = placeOf(row, index);
    paint[row.kind](pen, item, y + top, height, chosen);
  }
  pen.globalAlpha = 1;
}

function paintRelease(pen, job, y, height, chosen) {
  const corners = [
    [0, -7],
    [9, 0],
    [0, 7],
  ];
  paintMark(pen, jobs.release[job], y + height / 2, corners, jobs.colour[job], INK, chosen);
}

function paintShipment(pen, job, y, height, chosen) {
  const box = boxOf([jobs.delivery[job] - jobs.shipping[job], jobs.delivery[job]]);
  if (box) fill(pen, box[0], y + height / 2 - 1, box[1], 2, jobs.colour[job]);
  const corners = [
    [-3, -3],
    [3, -3],
    [3, 3],
    [-3, 3],
  ];
  paintMark(pen, jobs.delivery[job], y + height / 2, corners, jobs.colour[job], INK, chosen);
}

/** Many lines from due date to delivery would merge, so then only a chosen job has one. */
function paintDue(pen, job, y, height, chosen) {
  const late = lateJobs.has(job);
  const due = Math.max(jobs.due[job], 0);
  const box = late && (chosen || lateJobs.size <= 20) && boxOf([due, jobs.delivery[job]]);
  if (box) fill(pen, box[0], y + height / 2 - 1, box[1], 2, CRITICAL);
  const colour = late ? CRITICAL : jobs.colour[job];
  paintMark(pen, due, y + height / 2, DIAMOND, colour, late && !chosen ? "white" : INK, chosen);
}

function paintMark(pen, time, y, corners, colour, rim, chosen) {
  if (time < view.from || time > view.to) return;
  const points = [...corners, corners[0]].map(([dx, dy]) => [view.x(time) + dx, y + dy]);
  stroke(pen, points, rim, chosen ? 3 : 1);
  Object.assign(pen, { fillStyle: colour }).fill();
}

/** A bar with its changeover before it. */
function paintOperation(pen, bar, y, height, chosen) {
  const [start, lead] = [bars.start[bar], detail("lead", bar)];
  for (const box of lead ? piecesOf(closedOf(bars.lane[bar]), start - lead, start).map(boxOf) : []) {
    if (box) fill(pen, box[0], y + height / 4, box[1], height / 2, CHANGEOVER);
  }
  paintBar(pen, bar, y, height, chosen);
}

function paintBar(pen, bar, y, height, chosen) {
  const [job, start, end] = [bars.job[bar], bars.start[bar], bars.end[bar]];
  const [colour, status] = [jobs.colour[job], detail("status", bar)];
  if (end < view.from || start > view.to) return;
  if (start === end)
    return paintMark(
      pen,
      start,
      y,
      [
        [-4, -3],
        [4, -3],
        [0, 6],
      ],
      colour,
      INK,
      chosen,
    );
  const whole = boxOf([start, end]);
  if (status === DONE && !chosen) pen.globalAlpha *= 0.35;
  let [reached, longest] = [whole[0], [0, 0]];
  const pieces = detail("paused", bar)
    ? piecesOf(pausesOf(bar), start, end).map(boxOf).filter(Boolean)
    : [whole];
  const pause = (until) => fill(pen, reached, y + 0.42 * height, until - reached, 0.16 * height, colour);
  for (const box of pieces) {
    const [x, width] = box;
    if (x > reached) pause(x);
    reached = x + width;
    fill(pen, x, y, width > 4 ? width - 1 : Math.max(width, 0.5), height, colour);
    if (chosen || status === RUNNING) outline(pen, box, y, height, chosen ? INK : NOW);
    if (width > longest[1]) longest = box;
  }
  if (reached < whole[0] + whole[1]) pause(whole[0] + whole[1]);
  if (height > 12) paintName(pen, bar, longest, y + height / 2 + 1);
  if (detail("pin", bar)) paintPin(pen, view.x(start), y);
}

function paintPin(pen, x, y) {
  pen.globalAlpha = 1;
  fill(pen, x, y, 2, 12, INK);
  pen.beginPath();
  pen.arc(x + 1, y + 1, 4, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: "white", lineWidth: 2 }).stroke();
  pen.fill();
}

function paintName(pen, bar, [x, width], y) {
  if (width < 10) return;
  const whole = jobs.name[bars.job[bar]];
  const name = widthOf(whole) <= width - 4 ? whole : whole.slice(jobs.stem.length);
  const room = width - 4 - widthOf(name);
  if (room < 0 && width < 80) return; // a shorter stub would say nothing
  const description = name === whole && room > 50 && detail("description", bar);
  const text = description ? `${name} · ${description}` : name;
  write(pen, fitted(pen, text, width - 4), x + width / 2, y, INK, "center");
}

function outline(pen, [x, width], y, height, colour) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1.5 });
  pen.strokeRect(x, y, Math.max(width - 1, 0.5), height);
}

/** Outlines would swamp thin bars, so those are only underlined. */
function paintCritical(pen, row, y) {
  pen.globalAlpha = view.found ? 0.25 : 1;
  for (const [index, bar] of row.items.entries()) {
    if (!criticalBars.has(bar)) continue;
    const [top, height] = placeOf(row, index);
    for (const box of piecesOf(pausesOf(bar), bars.start[bar], bars.end[bar]).map(boxOf)) {
      if (box) fill(pen, box[0], y + top + height - 1, Math.max(box[1], 1), 3, CRITICAL);
      if (box?.[1] > 8) outline(pen, box, y + top, height, CRITICAL);
    }
  }
  pen.globalAlpha = 1;
}

/** Lines along the selected order's route, and a frame around the selected bar. */
function paintSelection(pen) {
  if (view.selected === null) return;
  const middle = (bar) => view.y(view.rowOf(bars.lane[bar])) + ROW / 2;
  const shown = view.route.filter((bar) => view.rowOf(bars.lane[bar]) >= 0);
  for (const [before, bar] of linksAmong(shown)) {
    const points = [
      [view.x(bars.end[before]), middle(before)],
      [view.x(bars.start[bar]), middle(bar)],
    ];
    stroke(pen, points, INK, 1, [3, 3]);
  }
  const box = shown.includes(view.selected) && boxOf([bars.start[view.selected], bars.end[view.selected]]);
  if (!box) return;
  Object.assign(pen, { strokeStyle: NOW, lineWidth: 3 });
  pen.strokeRect(box[0] - 2, middle(view.selected) - ROW / 2 + 1, box[1] + 3, ROW - 2);
}
