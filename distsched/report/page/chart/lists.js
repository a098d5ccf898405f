// The tables beside the chart: one machine's work, and the load by day or week.

const MOST_LISTED = 1000;
const MOST_PERIODS = 400;

/** What the work list was made from, since making it takes too long for every frame. */
let listed = [];

function addRow(body, cells) {
  const row = body.insertRow();
  row.append(...cells.map(([text, kind]) => element("td", text, kind)));
  return row;
}

/** List the chosen machine's work on the chosen day, or else in the time in view. */
function showWorkList() {
  $("#work").hidden = !view.machine;
  const inView = ({ factory, items }) => {
    const [from, to] = view.day ? spanOfDay(view.day, factory) : [view.from, view.to];
    const works = (bar) => workedBetween(bars.lane[bar], Math.max(bars.start[bar], from), Math.min(bars.end[bar], to));
    return items.filter((bar) => (from <= bars.start[bar] && bars.start[bar] < to) || works(bar));
  };
  const own = view.machine ? view.rows.filter((row) => row.kind === "machine").flatMap(inView) : [];
  const basis = [view.rows, view.day, own.join()];
  if (basis.every((each, index) => each === listed[index])) return;
  listed = basis;
  const when = view.day ? `on ${dateParts(Date.parse(view.day) / 1000).weekday} ${view.day}` : "in the time in view";
  const cut = own.length > MOST_LISTED ? `: the first ${MOST_LISTED} operations` : own.length ? "" : ": none";
  $("#work h3").textContent = `Work on ${view.machine} ${when}${cut}`;
  const body = element("tbody");
  own.sort((a, b) => factoryOf(a) - factoryOf(b) || bars.start[a] - bars.start[b]);
  for (const bar of own.slice(0, MOST_LISTED)) {
    const [job, factory] = [bars.job[bar], factoryOf(bar)];
    addRow(body, [
      [`${factories.name[factory]}${inZone(factory)}`],
      [stationOf(bars.lane[bar])],
      [moment(bars.start[bar], factory), "date"],
      [moment(bars.end[bar], factory), "date"],
      [jobs.name[job], "date"],
      [[bars.step[bar], detail("description", bar) || ""].join(" ").trim()],
      [jobs.product[job]],
      [detail("changeover", bar) ? duration(detail("changeover", bar)) : "", "number"],
    ]);
  }
  $("#work tbody").replaceWith(body);
}

/** The days or weeks of a factory, or in a plan with no dates round spans, each with its name. */
function periodsOf(factory) {
  if (!clock) {
    const [, step = plan.scale] = ticks(0, plan.makespan / plan.scale || 1, 12).map((each) => each * plan.scale);
    return range(0, Math.ceil(plan.makespan / step)).map((n) => [n * step, (n + 1) * step, `From ${moment(n * step)}`]);
  }
  const step = $("#period").value === "week" ? WEEK : DAY;
  const [first, last] = [0, plan.makespan].map((time) => (wallTime(time, factory) - MONDAY) / step);
  return range(Math.floor(first), Math.min(Math.ceil(last), Math.floor(first) + MOST_PERIODS)).map((number) => {
    const wall = MONDAY + number * step;
    const { day } = dateParts(wall);
    const [from, to] = [wall, wall + step].map((each) => fromWallTime(each, factory));
    return [Math.max(from, 0), to, step === WEEK ? `Week of ${day}` : day];
  });
}

/** How long a machine's stations are busy between two moments, and how long they are open. */
function loadOf(centre, own, from, to) {
  let [busy, open] = [0, 0];
  for (const lane of own) {
    open += workedBetween(lane, from, to);
    for (const bar of barsByLane[lane]) {
      const [start, end] = [bars.start[bar] - detail("lead", bar), bars.end[bar]];
      if (start < to && end > from) busy += workedBetween(lane, Math.max(start, from), Math.min(end, to));
    }
  }
  return [busy, (open * centres.stations[centre]) / own.length]; // Idle stations may have no lane.
}

/** Fill in the load against the capacity of these factories' machines. */
function showLoad(shown) {
  $("#period").parentElement.hidden = !clock;
  $("#load").replaceChildren(...shown.filter((factory) => lanesByFactory[factory].length).map(loadTable));
}

function loadTable(factory) {
  const [table, periods] = [element("table"), periodsOf(factory)];
  const headings = [`${factories.name[factory]}${inZone(factory)}`, ...periods.map(([, , name]) => name)];
  table.createTHead().insertRow().append(...headings.map((text) => element("th", text)));
  const body = table.createTBody();
  const amount = (time) => (clock ? `${Number((time / HOUR).toFixed(1))}` : duration(time));
  for (const centre of new Set(lanesByFactory[factory].map((lane) => lanes.centre[lane]))) {
    if (isUnlimited(centre)) continue;
    const own = lanesByFactory[factory].filter((lane) => lanes.centre[lane] === centre);
    const row = addRow(body, [[machineOf(centre)]]);
    for (const [from, to] of periods) {
      const [busy, open] = loadOf(centre, own, from, to);
      const cell = row.appendChild(element("td", open ? useOf(centre, busy, open) : "closed", open ? "" : "shut"));
      if (open) cell.append(element("small", `${amount(busy)} of ${amount(open)}${clock ? " h" : ""}`));
      cell.style.setProperty("--share", open ? busy / open : 0);
      cell.classList.toggle("full", open > 0 && Math.round((100 * busy) / open) >= 90);
    }
  }
  return table;
}
