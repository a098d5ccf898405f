// What the Gantt chart shows just now: which rows, which span of time, which jobs stand out.

const ROW = 24;
const AXIS = 44;
const RIGHT = 52;
const HORIZON = plan.horizon;
const SHORTEST = Math.min(HORIZON, clock ? 600 : HORIZON / 1e6);

const viewport = $("#viewport");
const canvas = $("#sheet canvas");

/** A factory's rows. It has an axis of its own if its zone is not that of the factory above. */
function rowsOf(factory, index, shown) {
  const band = (kind, has, time) => {
    const items = jobsByFactory[factory].filter(has).sort((a, b) => time[a] - time[b]);
    return items.length ? [{ kind, factory, items }] : [];
  };
  const bare = (kind) => ({ kind, factory, items: [] });
  return [
    bare("heading"),
    ...(index && zoneOf(factory) !== zoneOf(shown[index - 1]) ? [bare("axis")] : []),
    ...band("release", (job) => jobs.release[job] > 0, jobs.release),
    ...lanesOf(factory).map((lane) => ({ kind: "machine", factory, lane, items: barsByLane[lane] })),
    ...band("shipping", (job) => jobs.shipping[job] > 0, jobs.delivery),
    ...band("due", (job) => jobs.due[job] !== null, jobs.due),
  ];
}

/** An item is a bar in a machine's row, and a job in the other rows. */
const jobOf = (row, item) => (row.kind === "machine" ? bars.job[item] : item);

function spanOf(row, item) {
  if (row.kind === "machine") return [bars.start[item] - detail("lead", item), bars.end[item]];
  if (row.kind === "shipping") return [jobs.delivery[item] - jobs.shipping[item], jobs.delivery[item]];
  const time = Math.max(jobs[row.kind][item], 0);
  return [time, time];
}

/** The top and the height of a row's item. Those that may overlap in time run at several heights. */
function placeOf(row, index) {
  if (row.kind === "release") return [0, ROW];
  if (row.kind !== "machine") return [3 + 6 * (index % 3), 6];
  const height = (ROW - 6) / lanes.tracks[row.lane];
  return [3 + height * detail("track", row.items[index]), height];
}

const view = {
  rows: [],
  from: 0,
  to: HORIZON,
  /** The pixels for machines' names, and for the time axis. */
  left: 0,
  width: 1,
  /** The jobs that the search found, or null without a search. */
  found: null,
  hovered: null,
  onlyLate: false,

  /** The job that the search found, if it found just one. */
  only() {
    return this.found?.size === 1 ? [...this.found][0] : null;
  },

  dims(job) {
    return this.found ? !this.found.has(job) : this.onlyLate && !lateJobs.has(job);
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
    length = Math.min(HORIZON, Math.max(length, SHORTEST));
    this.from = Math.max(0, Math.min(from, HORIZON - length));
    this.to = this.from + length;
  },

  zoom(factor, about = (this.from + this.to) / 2) {
    const length = Math.max((this.to - this.from) / factor, SHORTEST);
    this.setSpan(about - ((about - this.from) / (this.to - this.from)) * length, length);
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
