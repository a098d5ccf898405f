// What the Gantt chart shows just now: which rows, which span of time, which jobs stand out.

const ROW = 24;
const AXIS = 44;
const RIGHT = 52;

const viewport = $("#viewport");
const canvas = $("#sheet canvas");

const shortestSpan = () => Math.min(plan.horizon, clock ? 600 : plan.horizon / 1e6);

/** The rows of a factory's stations, and below them of its people and tools. */
function workRowsOf(factory) {
  const station = (lane) => ({
    kind: "machine",
    factory,
    lane,
    name: machineOf(lanes.centre[lane]),
    closed: closedOf(lane),
    items: barsByLane[lane],
  });
  const person = (unit) => ({
    kind: "unit",
    factory,
    unit,
    name: units.name[unit],
    closed: plan.closed[units.calendar[unit]],
    items: barsByUnit[unit],
  });
  return [...lanesByFactory[factory].map(station), ...unitsByFactory[factory].map(person)];
}

const isChosen = (row) => !view.machine || row.name === view.machine;
const hasBars = (row) => row.kind === "machine" || row.kind === "unit";

/** A factory's rows. It has an axis of its own if its zone is not that of the factory above. */
function rowsOf(factory, index, shown) {
  const band = (kind, has, time) => {
    const items = jobsByFactory[factory].filter(has).sort((a, b) => time[a] - time[b]);
    return items.length && !view.machine ? [{ kind, factory, items }] : [];
  };
  const bare = (kind) => ({ kind, factory, items: [] });
  return [
    bare("heading"),
    ...(index && zoneOf(factory) !== zoneOf(shown[index - 1]) ? [bare("axis")] : []),
    ...band("release", (job) => jobs.release[job] > 0, jobs.release),
    ...workRowsOf(factory).filter(isChosen),
    ...band("shipping", (job) => jobs.shipping[job] > 0, jobs.delivery),
    ...band("due", (job) => jobs.due[job] !== null, jobs.due),
  ];
}

/** An item is a bar in the row of a station, a person or a tool, and a job in the other rows. */
const jobOf = (row, item) => (hasBars(row) ? bars.job[item] : item);

function spanOf(row, item) {
  if (row.kind === "machine") return [bars.start[item] - detail("lead", item), bars.end[item]];
  if (row.kind === "unit") return [bars.start[item], bars.end[item]];
  if (row.kind === "shipping") return [jobs.delivery[item] - jobs.shipping[item], jobs.delivery[item]];
  const time = Math.max(jobs[row.kind][item], 0);
  return [time, time];
}

/** The top and the height of a row's item. Those that may overlap in time run at several heights. */
function placeOf(row, index) {
  if (row.kind === "release") return [0, ROW];
  if (row.kind === "unit") return [3, ROW - 6];
  if (row.kind !== "machine") return [3 + 6 * (index % 3), 6];
  const height = (ROW - 6) / lanes.tracks[row.lane];
  return [3 + height * detail("track", row.items[index]), height];
}

const view = {
  rows: [],
  from: 0,
  to: 1,
  /** The pixels for machines' names, and for the time axis. */
  left: 0,
  width: 1,
  /** The name of the only machine, person or tool that is shown, and the day that was gone to, or else "". */
  machine: "",
  day: "",
  /** The jobs that are picked out by the search and by being late, or null for all. */
  found: null,
  /** The same with their components, and the bars of the selected order. */
  picked: null,
  route: [],
  /** The job under the pointer, and the bar that is selected. */
  hovered: null,
  selected: null,

  /** The selected job, or else the one that is picked out, if there is just one. */
  only() {
    return jobs.order[bars.job[this.selected]] ?? (this.found?.size === 1 ? [...this.found][0] : null);
  },

  standsOut(job) {
    const order = jobs.order[job];
    return (
      order === jobs.order[this.hovered] ||
      order === jobs.order[bars.job[this.selected]] ||
      Boolean(this.picked?.has(job))
    );
  },

  /** The opacity of the jobs that do not stand out. */
  faintness() {
    return this.found ? 0.15 : this.selected === null ? 1 : 0.5;
  },

  x(time) {
    return this.left + ((time - this.from) / (this.to - this.from)) * this.width;
  },

  time(x) {
    return this.from + ((x - this.left) / this.width) * (this.to - this.from);
  },

  y(row) {
    return AXIS + row * ROW - viewport.scrollTop;
  },

  row(y) {
    return Math.floor((y - AXIS + viewport.scrollTop) / ROW);
  },

  setSpan(from, length) {
    length = Math.min(plan.horizon, Math.max(length, shortestSpan()));
    this.from = Math.max(0, Math.min(from, plan.horizon - length));
    this.to = this.from + length;
    this.day = "";
  },

  /** Show a span of time whole, with a margin. */
  fit(from, to) {
    this.setSpan(from - 0.05 * (to - from), 1.1 * (to - from) || plan.horizon);
  },

  /** Bring a span into view if it is not, and zoom out only if it is too long. */
  include(from, to) {
    const length = this.to - this.from;
    if (this.from <= from && to <= this.to) return;
    if (to - from > length) this.fit(from, to);
    else this.setSpan((from + to - length) / 2, length);
  },

  pan(pixels) {
    this.setSpan(this.time(this.left + pixels), this.to - this.from);
  },

  zoom(factor, about = (this.from + this.to) / 2) {
    const length = Math.max((this.to - this.from) / factor, shortestSpan());
    this.setSpan(about - ((about - this.from) / (this.to - this.from)) * length, length);
  },

  /** The rows that are in sight, each with its distance from the canvas's top. */
  inSight() {
    const last = Math.min(this.row(viewport.clientHeight) + 1, this.rows.length);
    return range(Math.min(this.row(AXIS), last), last).map((index) => [this.rows[index], this.y(index)]);
  },

  /** The number of a lane's row, or -1 if it is not shown. */
  rowOf(lane) {
    return this.rows.findIndex((row) => row.lane === lane);
  },

  /** What lies under a point of the canvas, or just beside it, since a bar may be a hairline. */
  itemAt(x, y) {
    const row = this.rows[this.row(y)];
    if (!row || y < AXIS || x < this.left || x > this.left + this.width) return null;
    let [best, nearest] = [null, 6];
    const depth = y - this.y(this.row(y));
    for (const [index, item] of row.items.entries()) {
      const [top, height] = placeOf(row, index);
      const [start, end] = spanOf(row, item).map((time) => this.x(time));
      const outside = Math.max(start - x, x - end) - (start === end ? 3 : 0);
      const beside = Math.max(top - depth, depth - top - height, 0) / 4;
      const distance = beside + (outside > 0 ? outside : -1 / (end - start + 1)); // the thinner wins
      if (distance < nearest) [best, nearest] = [{ row, item }, distance];
    }
    return best;
  },
};
