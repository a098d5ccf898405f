// What the chart says in words: the tooltip, and the line on the selected operation.

function detailsOf({ row, item }) {
  const job = jobOf(row, item);
  const [due, delivery] = [jobs.due[job], jobs.delivery[job]];
  const at = (time) => `${clock ? "" : "at "}${moment(time, row.factory)}`;
  const verdict = isLate(job) ? `late by ${duration(delivery - due, true)}` : "on time";
  return [
    jobs.name[job],
    jobs.product[job],
    isComponent(job) && `A component of ${jobs.name[jobs.order[job]]}`,
    ...jobs.others[job],
    `Factory ${factories.name[row.factory]}${inZone(row.factory)}`,
    ...(hasBars(row) ? barDetails(item, row.factory) : []),
    jobs.release[job] && `Released ${at(jobs.release[job])}`,
    jobs.shipping[job] && `Shipping ${duration(jobs.shipping[job], true)}, delivered ${at(delivery)}`,
    due !== null && `Due ${deadline(due, row.factory)}, ${verdict}`,
  ].filter(Boolean);
}

const withWhom = (bar) => (unitsByBar[bar].length ? ` with ${unitsByBar[bar].join(", ")}` : "");

function barDetails(bar, factory) {
  const [start, end] = [bars.start[bar], bars.end[bar]];
  const [paused, changeover, wait, family] = ["paused", "changeover", "wait", "family"].map((name) =>
    detail(name, bar),
  );
  const span = `From ${moment(start, factory)} to ${moment(end, factory)}`;
  return [
    `Step ${bars.step[bar]} on machine ${stationOf(bars.lane[bar])}${withWhom(bar)}`,
    detail("description", bar),
    `${span}, duration ${duration(end - start - paused)}`,
    paused && `Paused for ${duration(paused)} of closed time`,
    changeover && `After a changeover of ${duration(changeover)} to ${family}`,
    wait && `Then it waits ${duration(wait)}`,
    ["", "Done", "Running"][detail("status", bar)],
    detail("pin", bar) && `Pinned to its ${detail("pin", bar)}`,
    criticalBars.has(bar) && "On the critical path",
  ];
}

function showTooltip(hit, { clientX, clientY } = {}) {
  const tooltip = $("#tooltip");
  tooltip.hidden = !hit;
  if (!hit) return;
  tooltip.replaceChildren(...detailsOf(hit).map((line) => element("div", line)));
  const beside = (at, size, room) => Math.max(0, at + size + 30 < room ? at + 14 : at - size - 14);
  tooltip.style.left = `${beside(clientX, tooltip.offsetWidth, innerWidth)}px`;
  tooltip.style.top = `${beside(clientY, tooltip.offsetHeight, innerHeight)}px`;
}

function describeJobs(found) {
  found = found.filter((job) => !isComponent(job) || !view.found.has(jobs.order[job]));
  if (found.length !== 1) return `${found.length || "No"} ${NOUN}s match`;
  const [job] = found;
  const factory = jobs.factory[job];
  const start = Math.min(...barsOf(job).map((bar) => bars.start[bar]));
  const times = spanText(start, jobs.delivery[job], factory);
  return `${jobs.name[job]}: factory ${factories.name[factory]}, ${times}`;
}

function describeBar(bar) {
  const own = barsOf(bars.job[bar]);
  const step = `step ${bars.step[bar]} (${own.indexOf(bar) + 1} of ${own.length})`;
  const times = spanText(bars.start[bar], bars.end[bar], factoryOf(bar));
  return `${jobs.name[bars.job[bar]]}, ${step} on ${stationOf(bars.lane[bar])}${withWhom(bar)}: ${times}`;
}
