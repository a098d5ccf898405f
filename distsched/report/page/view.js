// What the Gantt chart shows just now: which rows, which span of time, which jobs stand out.

const ROW = 24;
const AXIS = 44;
const RIGHT = 52;
const HORIZON = plan.makespan * 1.01 || 1;
const DEEPEST_ZOOM = 1e6;

const viewport = $("#viewport");
const canvas = $("#sheet canvas");

/** A factory's heading, releases, machines and shipments. */
function rowsOf(factory) {
  const band = (kind) => {
    const items = jobsByFactory[factory].filter((job) => jobs[kind][job] > 0);
    items.sort((a, b) => endOf(a) - endOf(b));
    return items.length ? [{ kind, factory, items }] : [];
  };
  const machine = (lane) => ({ kind: "machine", factory, lane, items: barsByLane[lane] });
  const heading = { kind: "heading", factory, items: [] };
  return [heading, ...band("release"), ...lanesOf(factory).map(machine), ...band("shipping")];
}

/** An item is a bar in a machine's row, and a job in the other rows. */
const jobOf = (row, item) => (row.kind === "machine" ? bars.job[item] : item);

function spanOf(row, item) {
  if (row.kind === "machine") return [bars.start[item], bars.end[item]];
  if (row.kind === "release") return [jobs.release[item], jobs.release[item]];
  return [endOf(item), deliveryOf(item)];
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
    length = Math.min(HORIZON, Math.max(length, HORIZON / DEEPEST_ZOOM));
    this.from = Math.max(0, Math.min(from, HORIZON - length));
    this.to = this.from + length;
  },

  zoom(factor, about = (this.from + this.to) / 2) {
    const length = Math.max((this.to - this.from) / factor, HORIZON / DEEPEST_ZOOM);
    this.setSpan(about - ((about - this.from) / (this.to - this.from)) * length, length);
  },

  /** What lies under a point of the canvas, or just beside it, since a bar may be a hairline. */
  itemAt(x, y) {
    const row = this.rows[this.row(y)];
    if (!row || y < AXIS || x < this.left || x > this.left + this.width) return null;
    let [best, nearest] = [null, 6];
    for (const item of row.items) {
      const [start, end] = spanOf(row, item).map((time) => this.x(time));
      const outside = Math.max(start - x, x - end) - (start === end ? 3 : 0);
      const distance = outside > 0 ? outside : -1 / (end - start + 1); // of two, the thinner wins
      if (distance < nearest) [best, nearest] = [{ row, item }, distance];
    }
    return best;
  },
};
