// The data, in the columns of chart.py, and what follows from it.

const $ = (selector) => document.querySelector(selector);
const plan = JSON.parse($("#data").textContent);
const { factories, jobs, bars, lanes } = plan;
const criticalBars = new Set(plan.critical);

const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
const lanesOf = (factory) => range(lanes.first[factory], lanes.first[factory + 1]);
const machineOf = (lane) => plan.machines[lanes.machine[lane]];
const useOf = (lane) => `${Math.round((100 * lanes.busy[lane]) / (plan.makespan || 1))}%`;
const endOf = (job) => bars.end[jobs.first[job + 1] - 1];
const deliveryOf = (job) => endOf(job) + jobs.shipping[job];

function groups(keys, count) {
  const members = Array.from({ length: count }, () => []);
  keys.forEach((key, index) => members[key].push(index));
  return members;
}

const barsByLane = groups(bars.lane, lanes.machine.length);
const jobsByFactory = groups(jobs.factory, factories.name.length);

/** A time as people write it. Digits past the 14th of Cmax are noise from adding floats. */
const plain = new Intl.NumberFormat("en", {
  useGrouping: false,
  maximumFractionDigits: Math.max(0, 14 - Math.floor(plan.makespan).toString().length),
}).format;

/** The job of exactly that name if there is one, or else all whose names contain the text. */
function findJobs(text) {
  const exact = jobs.name.indexOf(text);
  if (exact >= 0) return [exact];
  const part = text.trim().toLowerCase();
  return range(0, jobs.name.length).filter((job) => jobs.name[job].toLowerCase().includes(part));
}
