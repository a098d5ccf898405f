// The tooltip and the table of machines. Names reach the page as text, never as markup.

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function detailsOf({ row, item }) {
  const job = jobOf(row, item);
  const lines = [jobs.name[job], `Factory ${factories.name[row.factory]}`];
  if (row.kind === "machine") {
    const [start, end] = spanOf(row, item);
    lines.push(`Step ${bars.step[item]} on machine ${machineOf(row.lane)}`);
    lines.push(`From ${plain(start)} to ${plain(end)}, duration ${plain(end - start)}`);
    if (criticalBars.has(item)) lines.push("On the critical path");
  }
  if (jobs.release[job]) lines.push(`Released at ${plain(jobs.release[job])}`);
  if (jobs.shipping[job]) {
    lines.push(`Shipping ${plain(jobs.shipping[job])}, delivered at ${plain(deliveryOf(job))}`);
  }
  return lines;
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
  const body = $("#machines tbody");
  body.replaceChildren();
  for (const lane of lanesOf(factory).sort((a, b) => lanes.busy[b] - lanes.busy[a])) {
    const row = body.appendChild(element("tr", ""));
    const figures = [plain(lanes.busy[lane]), useOf(lane)].map((t) => element("td", t, "number"));
    row.append(element("td", machineOf(lane)), ...figures);
    const meter = row.insertCell().appendChild(element("span", "", "meter"));
    meter.appendChild(element("i", "")).style.width = useOf(lane);
  }
}
