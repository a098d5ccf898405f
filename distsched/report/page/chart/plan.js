// The data, in the columns of data.py, and what follows from it. Times are ticks.

const [DONE, RUNNING] = [1, 2];
/** What the page calls a job. */
const NOUN = $("#search").dataset.noun;

let plan, factories, centres, lanes, jobs, bars, clock;
let criticalBars, barsByLane, lanesByFactory, jobsByFactory, lateJobs;

/** Take in a plan. The report does so once, and the board after every change. */
function readPlan(data) {
  plan = data;
  ({ factories, centres, lanes, jobs, bars, clock } = plan);
  bars.end = bars.start.map((start, bar) => start + bars.length[bar]);
  bars.job = new Int32Array(bars.start.length);
  jobs.name.forEach((_, job) => bars.job.fill(job, jobs.first[job], jobs.first[job + 1]));
  jobs.stem = stemOf(jobs.name);
  criticalBars = new Set(plan.critical);
  barsByLane = groups(bars.lane, lanes.centre.length);
  for (const own of barsByLane) own.sort((a, b) => bars.start[a] - bars.start[b]);
  lanesByFactory = groups(lanes.centre.map((centre) => centres.factory[centre]), factories.name.length);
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
  const key = (lane) => `${factories.name[centres.factory[lanes.centre[lane]]]}\0${machineOf(lanes.centre[lane])}`;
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

function stationOf(lane) {
  const number = lanes.station[lane];
  return machineOf(lanes.centre[lane]) + (number ? ` #${number}` : "");
}

/** The part of some `open` time, on one of a machine's stations or on all, that is so busy. */
function useOf(centre, busy, open) {
  if (isUnlimited(centre)) return "";
  return `${Math.round((100 * busy) / (open || 1))}%`;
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

/** The stretches of a span that are left between a lane's closed times. */
function piecesOf(lane, start, end) {
  const closed = closedOf(lane);
  const pieces = [];
  for (let gap = countUpTo(closed.begin, start); closed.end[gap] <= end; gap++) {
    pieces.push([start, closed.begin[gap]]);
    start = closed.end[gap];
  }
  return [...pieces, [start, end]];
}

/** A lane's working time between two moments. */
function workedBetween(lane, start, end) {
  const closed = closedOf(lane);
  let worked = Math.max(end - start, 0);
  for (let gap = countUpTo(closed.end, start); worked && closed.begin[gap] < end; gap++) {
    worked -= Math.min(closed.end[gap], end) - Math.max(closed.begin[gap], start);
  }
  return worked;
}

/** From the first start of some jobs to their last delivery, with any due date that is missed. */
function spanOfJobs(some) {
  let [from, to] = [Infinity, 0];
  for (const job of some) {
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
