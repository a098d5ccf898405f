// The tables beside the chart: the work of one machine or person, and the load by day or week.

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
    const works = (bar) =>
      workedBetween(pausesOf(bar), Math.max(bars.start[bar], from), Math.min(bars.end[bar], to));
    return items.filter((bar) => (from <= bars.start[bar] && bars.start[bar] < to) || works(bar));
  };
  const own = view.machine ? view.rows.filter(hasBars).flatMap(inView) : [];
  const basis = [view.rows, view.day, own.join()];
  if (basis.every((each, index) => each === listed[index])) return;
  listed = basis;
  const when = view.day
    ? `on ${dateParts(Date.parse(view.day) / 1000).weekday} ${view.day}`
    : "in the time in view";
  const cut = own.length > MOST_LISTED ? `: the first ${MOST_LISTED} operations` : own.length ? "" : ": none";
  $("#work h3").textContent =
    `Work ${view.rows.some((row) => row.kind === "unit") ? "for" : "on"} ${view.machine} ${when}${cut}`;
  const body = element("tbody");
  own.sort((a, b) => factoryOf(a) - factoryOf(b) || bars.start[a] - bars.start[b]);
  for (const bar of own.slice(0, MOST_LISTED)) {
    const [job, factory] = [bars.job[bar], factoryOf(bar)];
    addRow(body, [
      [`${factories.name[factory]}${inZone(factory)}`],
      [stationOf(bars.lane[bar]) + withWhom(bar)],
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
    const [, step = plan.scale] = ticks(0, plan.makespan / plan.scale || 1, 12).map(
      (each) => each * plan.scale,
    );
    return range(0, Math.ceil(plan.makespan / step)).map((n) => [
      n * step,
      (n + 1) * step,
      `From ${moment(n * step)}`,
    ]);
  }
  const step = $("#period").value === "week" ? WEEK : DAY;
  const [first, last] = [0, plan.makespan].map((time) => (wallTime(time, factory) - MONDAY) / step);
  return range(Math.floor(first), Math.min(Math.ceil(last), Math.floor(first) + MOST_PERIODS)).map(
    (number) => {
      const wall = MONDAY + number * step;
      const { day } = dateParts(wall);
      const [from, to] = [wall, wall + step].map((each) => fromWallTime(each, factory));
      return [Math.max(from, 0), to, step === WEEK ? `Week of ${day}` : day];
    },
  );
}

/** How long some rows are busy between two moments, and how long they are open. */
function loadOf(rows, from, to) {
  let [busy, open] = [0, 0];
  const within = (closed, start, end) =>
    start < to && end > from ? workedBetween(closed, Math.max(start, from), Math.min(end, to)) : 0;
  for (const row of rows) {
    // A person with no hours of their own is there whenever one of their machines is open.
    const hours =
      row.kind === "unit" && !row.closed.begin.length ? new Set(row.items.map(pausesOf)) : [row.closed];
    open += Math.max(...[...hours].map((closed) => workedBetween(closed, from, to)));
    for (const bar of row.items) {
      const [setUp, end] = spanOf(row, bar);
      busy += within(row.closed, setUp, bars.start[bar]) + within(pausesOf(bar), bars.start[bar], end);
    }
  }
  const stations = centres.stations[lanes.centre[rows[0].lane]] ?? 1;
  return [busy, (open * stations) / rows.length]; // Idle stations may have no row.
}

/** Fill in the load against the capacity of these factories' machines, people and tools. */
function showLoad(shown) {
  $("#period").parentElement.hidden = !clock;
  $("#load").replaceChildren(...shown.filter((factory) => lanesByFactory[factory].length).map(loadTable));
}

function loadTable(factory) {
  const [table, periods] = [element("table"), periodsOf(factory)];
  const headings = [`${factories.name[factory]}${inZone(factory)}`, ...periods.map(([, , name]) => name)];
  table
    .createTHead()
    .insertRow()
    .append(...headings.map((text) => element("th", text)));
  const body = table.createTBody();
  const amount = (time) => (clock ? `${Number((time / HOUR).toFixed(1))}` : duration(time));
  const limited = workRowsOf(factory).filter(({ lane }) => !isUnlimited(lanes.centre[lane]));
  for (const own of Map.groupBy(limited, ({ kind, name }) => kind + name).values()) {
    const row = addRow(body, [[own[0].name]]);
    for (const [from, to] of periods) {
      const [busy, open] = loadOf(own, from, to);
      const cell = row.appendChild(element("td", open ? percent(busy, open) : "closed", open ? "" : "shut"));
      if (open) cell.append(element("small", `${amount(busy)} of ${amount(open)}${clock ? " h" : ""}`));
      cell.style.setProperty("--share", open ? busy / open : 0);
      cell.classList.toggle("full", open > 0 && Math.round((100 * busy) / open) >= 90);
    }
  }
  return table;
}
