// Paints the rows of the Gantt chart that are in view, with their names and their axes.

/** What is painted over the rows on the screen. The board adds its own. */
const overlays = [paintSelection];

function paintGantt() {
  canvas.style.height = `${viewport.clientHeight}px`;
  paintRows(newPen(canvas), canvas.clientWidth, canvas.clientHeight, view.inSight(), overlays);
  const span = [view.from, Math.max(view.from, Math.min(view.to, plan.makespan))];
  $("#range").value = spanText(...span.map(rounded), topFactory());
}

/** The factory whose rows are at the top of the chart. The axis is in its zone. */
const topFactory = () => (view.rows[view.row(AXIS)] ?? view.rows[0]).factory;

/** Paint rows, each with its distance from the top, under an axis. */
function paintRows(pen, width, height, shown, painters = []) {
  const widest = [...plan.machines, ...units.name].reduce(
    (most, name) => Math.max(most, widthOf(name)),
    widthOf("shipping"),
  );
  view.left = Math.min(widest + (lanes.station.some(Boolean) ? 44 : 20), width / 4);
  view.width = width - view.left - RIGHT;
  const top = shown[0]?.[0] ?? view.rows[0];
  const marks = {};
  const marksOf = ({ factory }) =>
    (marks[zoneOf(factory)] ??= axisMarks(view.from, view.to, view.width, factory));

  pen.save();
  pen.beginPath();
  pen.rect(view.left - 5, AXIS, view.width + 5, height);
  pen.clip();
  for (const [row, y] of shown) paintRow(pen, row, y, marksOf(row));
  for (const paint of painters) paint(pen);
  pen.restore();
  paintLines(pen, height);
  for (const [row, y] of shown) paintMargins(pen, row, y, width, marksOf(row));
  fill(pen, 0, 0, width, AXIS, "white");
  fill(pen, 0, AXIS - 1, width, 1, FAINT);
  paintAxis(pen, marksOf(top), top.factory, AXIS - 11, width);
  if (boxOf([plan.makespan, plan.makespan])) {
    const text = clock ? "Finish" : `Cmax ${moment(plan.makespan)}`;
    write(pen, text, view.x(plan.makespan) + (clock ? 18 : 30), 13, CRITICAL, "right");
  }
  // The heading of the factory at the top stays in sight while its rows scroll by.
  if (top.kind !== "heading") write(pen, fitted(pen, headingOf(top.factory), width - 200), 8, 13);
}

/** A time to the minute, or else to about a thousandth of the span in view. */
function rounded(time) {
  const thousandth = 10 ** Math.floor(Math.log10((view.to - view.from) / plan.scale / 1000));
  const unit = clock ? 60 : thousandth * plan.scale;
  return time === plan.makespan ? time : Math.round(time / unit) * unit;
}

function headingOf(factory) {
  const own = jobsByFactory[factory];
  const [late, end] = [own.filter(isLate).length, moment(factories.makespan[factory], factory)];
  const components = own.filter(isComponent).length;
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const facts = [
    !clock && `makespan ${end}`,
    (!components || components < own.length) && counted(own.length - components, NOUN),
    components && counted(components, "component"),
    late && `${late} late`,
    clock && own.length && `last delivery ${end}`,
  ];
  return `Factory ${factories.name[factory]}: ${facts.filter(Boolean).join(", ")}${inZone(factory)}`;
}

function paintRow(pen, row, y, marks) {
  if (row.kind === "heading" || row.kind === "axis") return;
  if (hasBars(row)) paintClosed(pen, row, y);
  for (const [time] of marks) fill(pen, Math.round(view.x(time)), y, 1, ROW, "#1c24301a");
  const job = view.hovered ?? view.only();
  if (jobs.factory[job] === row.factory && jobs.due[job] !== null) {
    fill(pen, Math.round(view.x(jobs.due[job])), y, 1, ROW, isLate(job) ? CRITICAL : INK);
  }
  paintItems(pen, row, y);
  if (row.kind === "machine" && $("#critical")?.checked) paintCritical(pen, row, y);
}

function paintMargins(pen, row, y, width, marks) {
  const middle = y + ROW / 2 + 1;
  if (row.kind === "heading") {
    fill(pen, 0, y + 1, width, ROW - 2, "#dfe6f0");
    pen.font = `600 ${FONT}`;
    write(pen, fitted(pen, headingOf(row.factory), width - 16), 8, middle);
  } else if (row.kind === "axis") {
    paintAxis(pen, marks, row.factory, middle, width);
  } else if (row.kind === "machine") {
    const centre = lanes.centre[row.lane];
    if (isUnlimited(centre) && lanes.centre[row.lane - 1] === centre) return;
    write(pen, fitted(pen, stationOf(row.lane), view.left - 12), view.left - 8, middle, INK, "right");
    const use = useOf(centre, lanes.busy[row.lane], lanes.open[row.lane]);
    write(pen, use, width - 8, middle, MUTED, "right");
  } else if (row.kind === "unit") {
    if (row.unit === unitsByFactory[row.factory][0]) fill(pen, 0, y, width, 1, MUTED);
    write(pen, fitted(pen, row.name, view.left - 12), view.left - 8, middle, NOW, "right");
    write(pen, percent(units.work[row.unit], units.open[row.unit]), width - 8, middle, MUTED, "right");
  } else {
    pen.font = `italic ${FONT}`;
    write(pen, row.kind, view.left - 8, middle, MUTED, "right");
  }
  pen.font = FONT;
}

/** A day's name stands over that day, and hides a time that would touch it. Where the axis begins
 * with a time, that day's name stands in the margin. */
function paintAxis(pen, marks, factory, y, room) {
  let taken = -Infinity;
  if (clock && (marks[0]?.[1].includes(":") ?? true)) {
    const { day } = dateParts(wallTime(view.from, factory));
    write(pen, day, 4, y);
    taken = widthOf(day) + 8;
  }
  for (const [time, text] of marks) {
    const [x, width] = [Math.round(view.x(time)), pen.measureText(text).width];
    if (clock && !text.includes(":")) {
      taken = x + width + 8;
      fill(pen, x, y - 6, 1, 17, MUTED);
      if (taken < room) write(pen, text, x + 4, y);
    } else if (x - width / 2 > taken) {
      write(pen, text, x, y, MUTED, "center");
    }
  }
}

function paintLines(pen, height) {
  const line = (time, colour, dashes) => {
    const x = view.x(time);
    if (boxOf([time, time]))
      stroke(
        pen,
        [
          [x, AXIS],
          [x, height],
        ],
        colour,
        1.5,
        dashes,
      );
  };
  if (plan.now) line(plan.now, NOW);
  line(plan.makespan, CRITICAL, [5, 4]);
}
