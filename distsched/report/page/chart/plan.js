// The data, in the columns of data.py, and what follows from it. Times are ticks.

const [DONE, RUNNING] = [1, 2];
/** What the page calls a job. */
const NOUN = $("#search").dataset.noun;

let plan, factories, centres, lanes, units, jobs, bars, clock;
let criticalBars, barsByLane, barsByUnit, unitsByBar, lanesByFactory, unitsByFactory, jobsByFactory, lateJobs;

/** Take in a plan. The report does so once, and the board after every change. */
function readPlan(data) {
  plan = data;
  ({ factories, centres, lanes, units, jobs, bars, clock } = plan);
  bars.end = bars.start.map((start, bar) => start + bars.length[bar]);
  bars.job = new Int32Array(bars.start.length);
  jobs.name.forEach((_, job) => bars.job.fill(job, jobs.first[job], jobs.first[job + 1]));
  jobs.stem = stemOf(jobs.name);
  criticalBars = new Set(plan.critical);
  barsByLane = groups(bars.lane, lanes.centre.length);
  const { bar, unit } = plan.holds;
  barsByUnit = groups(unit, units.name.length).map((holds) => holds.map((hold) => bar[hold]));
  unitsByBar = groups(bar, bars.start.length).map((holds) => holds.map((hold) => units.name[unit[hold]]));
  unitsByFactory = groups(units.factory, factories.name.length);
  for (const own of [...barsByLane, ...barsByUnit]) own.sort((a, b) => bars.start[a] - bars.start[b]);
  lanesByFactory = groups(
    lanes.centre.map((centre) => centres.factory[centre]),
    factories.name.length,
  );
  for (const own of lanesByFactory) keepInOrder(own);
  jobsByFactory = groups(jobs.factory, factories.name.length);
  lateJobs = new Set(jobsByFactory.flat().filter(isLate));
}

/** What all names begin with, up to a space or a dash, such as "WO-". */
function stemOf(names) {
  const [stem = ""] = names[0].match(/^[^\d]*[ _-]/) ?? [];
  return names.every((name) => name.startsWith(stem) && name !== stem) ? stem : "";
}

/** Each machine's place among the rows when it was first shown. */
const firstPlaces = new Map();

/** Sort lanes as they were first shown, so that rows do not jump about when a plan changes. */
function keepInOrder(own) {
  const key = (lane) =>
    `${factories.name[centres.factory[lanes.centre[lane]]]}\0${machineOf(lanes.centre[lane])}`;
  for (const lane of own) firstPlaces.set(key(lane), firstPlaces.get(key(lane)) ?? firstPlaces.size);
  own.sort((a, b) => firstPlaces.get(key(a)) - firstPlaces.get(key(b)));
}

const detail = (name, bar) => plan.details[name]?.[bar] ?? 0;
const barsOf = (job) => range(jobs.first[job], jobs.first[job + 1]);
const factoryOf = (bar) => jobs.factory[bars.job[bar]];
const machineOf = (centre) => plan.machines[centres.machine[centre]];
const isUnlimited = (centre) => centres.stations[centre] === 0;
const isLate = (job) => jobs.due[job] !== null && jobs.delivery[job] > jobs.due[job];
const closedOf = (lane) => plan.closed[lanes.calendar[lane]];
/** When a bar pauses: while its station is closed, or one of its people is away. */
const pausesOf = (bar) =>
  plan.details.calendar ? plan.closed[plan.details.calendar[bar]] : closedOf(bars.lane[bar]);
const isComponent = (job) => jobs.order[job] !== job;

/** Some jobs with all their components, each of which comes before what it goes into. */
function withComponents(some, found = new Set()) {
  for (const job of some) {
    if (!found.has(job)) withComponents(jobs.components[job] ?? [], found).add(job);
  }
  return found;
}

/** The bars of the whole order that a job belongs to. */
const barsOfOrder = (job) => [...withComponents([jobs.order[job]])].flatMap(barsOf);

/** The pairs of these bars of which the second waits for the first. */
function linksAmong(some) {
  const among = new Set(some);
  if (!plan.links) return some.filter((bar) => among.has(bar + 1)).map((bar) => [bar, bar + 1]);
  const { earlier, later } = plan.links;
  return later.flatMap((bar, link) =>
    among.has(bar) && among.has(earlier[link]) ? [[earlier[link], bar]] : [],
  );
}

function stationOf(lane) {
  const number = lanes.station[lane];
  return machineOf(lanes.centre[lane]) + (number ? ` #${number}` : "");
}

const percent = (part, whole) => `${Math.round((100 * part) / (whole || 1))}%`;

/** The part of some `open` time, on one of a machine's stations or on all, that is so busy. */
function useOf(centre, busy, open) {
  return isUnlimited(centre) ? "" : percent(busy, open);
}

function groups(keys, count) {
  const members = Array.from({ length: count }, () => []);
  keys.forEach((key, index) => members[key].push(index));
  return members;
}

/** How many of the sorted times are at most that one. */
function countUpTo(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The stretches of a span that are left between closed times. */
function piecesOf(closed, start, end) {
  const pieces = [];
  for (let gap = countUpTo(closed.begin, start); closed.end[gap] <= end; gap++) {
    pieces.push([start, closed.begin[gap]]);
    start = closed.end[gap];
  }
  return [...pieces, [start, end]];
}

/** The time between two moments that is not closed. */
function workedBetween(closed, start, end) {
  let worked = Math.max(end - start, 0);
  for (let gap = countUpTo(closed.end, start); worked && closed.begin[gap] < end; gap++) {
    worked -= Math.min(closed.end[gap], end) - Math.max(closed.begin[gap], start);
  }
  return worked;
}

/** From the first start of some jobs and their components to their last delivery, with any due date that is missed. */
function spanOfJobs(some) {
  let [from, to] = [Infinity, 0];
  for (const job of withComponents(some)) {
    for (const bar of barsOf(job)) from = Math.min(from, bars.start[bar]);
    if (isLate(job)) from = Math.min(from, jobs.due[job]);
    to = Math.max(to, jobs.delivery[job]);
  }
  return [Math.max(from, 0), to];
}

/** The job of exactly that name if there is one, or else all that have the text in their order. */
function findJobs(text) {
  const exact = jobs.name.indexOf(text);
  if (exact >= 0) return [exact];
  const has = (name) => name.toLowerCase().includes(text.trim().toLowerCase());
  const texts = (job) => [jobs.name[job], jobs.product[job], ...jobs.others[job]];
  return range(0, jobs.name.length).filter((job) => texts(job).some(has));
}
