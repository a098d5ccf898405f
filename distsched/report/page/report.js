// What only the report has: links from its tables to the chart, and the table of machines.

function showMachines(factory) {
  $("#machines bdi").textContent = factories.name[factory];
  const own = [...new Set(lanesByFactory[factory].map((lane) => lanes.centre[lane]))];
  const busy = (centre) => centres.work[centre] + centres.changeover[centre];
  const load = (centre) => busy(centre) / (centres.open[centre] * centres.stations[centre] || Infinity);
  const body = $("#machines tbody");
  body.replaceChildren();
  const add = (name, kind, times, use) => {
    const shown = times.slice(0, plan.details.changeover ? 2 : 1).map((time) => duration(time));
    const row = addRow(body, [[name], ...[...shown, use].map((text) => [text, "number"])]);
    if (kind) row.cells[0].append(element("em", kind));
    const meter = row.insertCell().appendChild(element("span", "", use && "meter"));
    meter.appendChild(element("i")).style.width = use;
  };
  for (const centre of own.sort((a, b) => load(b) - load(a))) {
    const stations = centres.stations[centre];
    const use = useOf(centre, busy(centre), centres.open[centre] * stations);
    const kind = stations === 1 ? "" : stations ? ` × ${stations}` : " unlimited";
    add(machineOf(centre), kind, [centres.work[centre], centres.changeover[centre]], use);
  }
  for (const unit of unitsByFactory[factory]) {
    add(
      units.name[unit],
      " person or tool",
      [units.work[unit], 0],
      percent(units.work[unit], units.open[unit]),
    );
  }
}

/** Pick out a bar's job, select the bar, and take the reader to the chart. */
function jumpTo(bar) {
  $("#search").value = jobs.name[bars.job[bar]];
  $("#only-late").checked = false;
  search();
  select(bar);
  $("#gantt").scrollIntoView();
  viewport.focus({ preventScroll: true });
}

on(document.body, "click", ({ target }) => {
  const { bar, job, factory } = target.dataset;
  if (bar) {
    const length = 12 * bars.length[bar] || plan.horizon;
    jumpTo(Number(bar));
    view.setSpan((bars.start[bar] + bars.end[bar] - length) / 2, length);
  }
  if (job) {
    jumpTo(jobs.first[job]);
    view.fit(...spanOfJobs([Number(job)]));
  }
  if (factory) {
    $("#factory").value = factories.name[factory];
    filter();
    target.scrollIntoView({ block: "nearest" }); // the chart above it has changed height
  }
});
on(viewport, "filter", () => {
  showMachines(chosenFactory() ?? plan.order[0]);
  showLoad([chosenFactory() ?? plan.order[0]]);
});
on($("#period"), "change", () => showLoad([chosenFactory() ?? plan.order[0]]));

showPlan(JSON.parse($("#data").textContent));
view.setSpan(0, plan.horizon);
paint();
const progress = $("#progress canvas");
if (progress) new ResizeObserver(() => paintProgress(progress)).observe(progress);
