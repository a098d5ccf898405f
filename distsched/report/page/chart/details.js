// The tooltip and the table of machines. Names reach the page as text, never as markup.

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function detailsOf({ row, item }) {
  const job = jobOf(row, item);
  const [due, delivery] = [jobs.due[job], jobs.delivery[job]];
  const at = (time) => `${clock ? "" : "at "}${moment(time, row.factory)}`;
  const verdict = isLate(job) ? `late by ${duration(delivery - due, true)}` : "on time";
  return [
    jobs.name[job],
    jobs.product[job],
    ...jobs.others[job],
    `Factory ${factories.name[row.factory]}${inZone(row.factory)}`,
    ...(row.kind === "machine" ? barDetails(item, row.factory) : []),
    jobs.release[job] && `Released ${at(jobs.release[job])}`,
    jobs.shipping[job] && `Shipping ${duration(jobs.shipping[job], true)}, delivered ${at(delivery)}`,
    due !== null && `Due ${deadline(due, row.factory)}, ${verdict}`,
  ].filter(Boolean);
}

function barDetails(bar, factory) {
  const [start, end] = [bars.start[bar], bars.end[bar]];
  const [paused, changeover, wait, family] = ["paused", "changeover", "wait", "family"].map((name) =>
    detail(name, bar),
  );
  const span = `From ${moment(start, factory)} to ${moment(end, factory)}`;
  return [
    `Step ${bars.step[bar]} on machine ${stationOf(bars.lane[bar])}`,
    detail("description", bar),
    `${span}, duration ${duration(end - start - paused)}`,
    paused && `Paused for ${duration(paused)} of closed time`,
    changeover && `After a changeover of ${duration(changeover)} to ${family}`,
    wait && `Then it waits ${duration(wait)}`,
    ["", "Done", "Running"][detail("status", bar)],
    criticalBars.has(bar) && "On the critical path",
  ];
}

function showTooltip(hit, { clientX, clientY }) {
  const tooltip = $("#tooltip");
  tooltip.hidden = !hit;
  if (!hit) return;
  tooltip.replaceChildren(...detailsOf(hit).map((line) => element("div", line)));
  const beside = (at, size, room) => Math.max(0, at + size + 30 < room ? at + 14 : at - size - 14);
  tooltip.style.left = `${beside(clientX, tooltip.offsetWidth, innerWidth)}px`;
  tooltip.style.top = `${beside(clientY, tooltip.offsetHeight, innerHeight)}px`;
}

function showMachines(factory) {
  $("#machines bdi").textContent = factories.name[factory];
  const own = [...new Set(lanesOf(factory).map((lane) => lanes.centre[lane]))];
  const busy = (centre) => centres.work[centre] + centres.changeover[centre];
  const load = (centre) => busy(centre) / (centres.open[centre] * centres.stations[centre] || Infinity);
  const body = $("#machines tbody");
  body.replaceChildren();
  for (const centre of own.sort((a, b) => load(b) - load(a))) {
    const stations = centres.stations[centre];
    const use = useOf(centre, busy(centre), centres.open[centre] * stations);
    const times = [centres.work[centre], ...(plan.details.changeover ? [centres.changeover[centre]] : [])];
    const row = body.appendChild(element("tr", ""));
    const name = row.appendChild(element("td", machineOf(centre)));
    if (stations !== 1) name.append(element("em", stations ? ` × ${stations}` : " unlimited"));
    row.append(...[...times.map((time) => duration(time)), use].map((t) => element("td", t, "number")));
    const meter = row.insertCell().appendChild(element("span", "", use && "meter"));
    meter.appendChild(element("i", "")).style.width = use;
  }
}
