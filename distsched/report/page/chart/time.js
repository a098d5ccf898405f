// Ticks as people read them, as in wording.py, and the marks of the time axis.

const [HOUR, DAY, WEEK] = [3600, 86400, 604800];
const STEPS = [60, 300, 900, 1800, ...[1, 2, 3, 6, 12, 24, 48].map((n) => n * HOUR), WEEK];
const MONDAY = 4 * DAY;

const formats = [];

/** A number as people write it. Digits past the 14th of Cmax are noise from adding floats. */
function plain(number) {
  const digits = Math.max(0, 14 - Math.floor(plan.makespan / plan.scale).toString().length);
  formats[digits] ??= new Intl.NumberFormat("en", { useGrouping: false, maximumFractionDigits: digits });
  return formats[digits].format(number);
}

const zoneOf = (factory) => clock?.zone[factory] ?? "";
const inZone = (factory) => (zoneOf(factory) ? ` (${zoneOf(factory)} time)` : "");

/** What a factory's clock shows, in seconds since it showed 1970. */
function wallTime(time, factory) {
  const offsets = clock.offsets[zoneOf(factory)];
  return clock.origin + time + (offsets.findLast(([from]) => from <= time) ?? offsets[0])[1];
}

function fromWallTime(wall, factory) {
  const corrected = (time) => time + wall - wallTime(time, factory);
  return corrected(corrected(wall - clock.origin));
}

function dateParts(wall) {
  const date = new Date(1000 * Math.round(wall));
  const [weekday, day, month, , time] = date.toUTCString().split(/,? /);
  const iso = date.toISOString().slice(0, 10);
  return { weekday, iso, day: `${weekday} ${Number(day)} ${month}`, time: time.replace(/:00$/, "") };
}

/** When a day such as "2027-05-04" begins and ends in a factory. */
function spanOfDay(iso, factory) {
  const wall = Date.parse(iso) / 1000;
  return [wall, wall + DAY].map((each) => fromWallTime(each, factory));
}

/** Two moments in a factory, with its zone. */
function spanText(start, end, factory) {
  return `${moment(start, factory)} to ${moment(end, factory)}${inZone(factory)}`;
}

function moment(time, factory) {
  if (!clock) return plain(time / plan.scale);
  const date = dateParts(wallTime(time, factory));
  return `${date.weekday} ${date.iso} ${date.time}`;
}

function deadline(time, factory) {
  const text = moment(time, factory);
  return text.endsWith(" 00:00") ? moment(time - 1, factory).replace(/\S+$/, "24:00") : text;
}

function duration(time, days = false) {
  if (!clock) return plain(time / plan.scale);
  const units = [["d", DAY], ["h", HOUR], ["min", 60], ["s", 1]].slice(days ? 0 : 1);
  while (units.length > 2 && time < units[0][1]) units.shift();
  const [[large, size], [small, step]] = units;
  const steps = Math.round(time / step);
  const [whole, rest] = [Math.floor((steps * step) / size), steps % (size / step)];
  if (whole >= 100) return `${Math.round(time / size).toLocaleString("en")} ${large}`;
  return [whole && `${whole} ${large}`, rest && `${rest} ${small}`].filter(Boolean).join(" ") || "0";
}

/** Round times between two others, each with its text, for an axis of so many pixels. */
function axisMarks(from, to, pixels, factory) {
  if (!clock) {
    const count = pixels / (40 + 8 * moment(plan.makespan).length);
    const values = ticks(from / plan.scale, to / plan.scale, count);
    return values.map((value) => [value * plan.scale, plain(value)]);
  }
  const least = (to - from) / Math.max(pixels / 78, 1);
  const step = STEPS.find((step) => step >= least) ?? Math.ceil(least / WEEK) * WEEK;
  const [first, last] = [from, to].map((time) => (wallTime(time, factory) - MONDAY) / step);
  return range(Math.ceil(first), Math.floor(last) + 1).map((number) => {
    const wall = MONDAY + number * step;
    const { day, time } = dateParts(wall);
    return [fromWallTime(wall, factory), wall % DAY ? time : day];
  });
}
