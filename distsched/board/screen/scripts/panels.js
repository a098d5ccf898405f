// The panels beside the chart. The server writes their markup, with the user's text escaped.

/** The machines that the selected operation may go to, or null until the server has said. */
let targets = null;
let ordersAsked = 0;

/** Give a panel new markup. What had the focus keeps it, and what was unfolded stays so. */
function fillPanel(panel, markup) {
  if (panel.markup === markup) return;
  const hadFocus = panel.contains(document.activeElement);
  const focused = document.activeElement.id;
  const unfolded = [...panel.querySelectorAll("details[open][id]")].map(({ id }) => id);
  panel.innerHTML = panel.markup = markup;
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  if (hadFocus) (document.getElementById(focused) ?? viewport).focus();
  const badge = $(`#tab-${panel.id} b`);
  if (badge) badge.textContent = panel.querySelector("[data-count]").dataset.count;
  if (markup) panel.closest(".question")?.scrollIntoView();
}

function showList(name) {
  select(null);
  repaint();
  for (const tab of document.querySelectorAll("[role=tab]")) {
    tab.ariaSelected = tab.id === `tab-${name}`;
    $(`#${tab.getAttribute("aria-controls")}`).hidden = tab.id !== `tab-${name}`;
  }
}

const keyOf = (bar) => ({ job: jobs.name[bars.job[bar]], step: bars.step[bar] });

/** Show the selected order in place of the lists. Only the latest answer counts. */
async function showOrder() {
  const [asked, bar] = [++ordersAsked, view.selected];
  targets = null;
  if (bar !== null) {
    const response = await fetch(`order?${new URLSearchParams(keyOf(bar))}`).catch(() => null);
    const found = response?.ok && (await response.json());
    if (!found || asked !== ordersAsked) return;
    targets = found.targets;
    fillPanel($("#order"), found.panel);
    repaint();
  }
  const hadFocus = $("aside").contains(document.activeElement);
  [$("#order").hidden, $("#lists").hidden] = [bar === null, bar !== null];
  if (hadFocus && !document.activeElement.checkVisibility()) viewport.focus();
  $("#route [aria-current]")?.scrollIntoView({ block: "nearest" });
}

/** Go to an order that a panel names, or to one of its steps. */
function showNamed({ job: name, step }) {
  const job = jobs.name.indexOf(name);
  if (job < 0) return;
  $("#show-load").checked = false;
  showChartOrLoad();
  if (step !== undefined) return goTo(barsOf(job).find((bar) => bars.step[bar] === step) ?? jobs.first[job]);
  select(barsOf(job).find((bar) => !detail("status", bar)) ?? jobs.first[job]);
  reveal(barsOf(job));
  view.include(...spanOfJobs([job]));
  viewport.focus();
}

function showChartOrLoad() {
  const isLoad = $("#show-load").checked;
  [$("#chart").hidden, $("#loads").hidden] = [isLoad, !isLoad];
  if (isLoad) showLoad(chosenFactory() === null ? plan.order : [chosenFactory()]);
}

/** Ask for the time. This computer's is offered if it falls within the plan. */
function askForNow() {
  const [field, zone] = [$("#now-dialog input"), factories.name.length];
  if (clock) {
    const real = 60 * Math.floor(Date.now() / 60_000) - clock.origin;
    const { iso, time } = dateParts(wallTime(plan.now < real && real < plan.horizon ? real : plan.now, zone));
    Object.assign(field, { type: "datetime-local", step: time.length > 5 ? 1 : 60, value: `${iso}T${time}` });
  } else {
    Object.assign(field, { type: "number", step: "any", min: 0, value: moment(plan.now) });
  }
  $("#now-zone").textContent = inZone(zone);
  $("#now-dialog").showModal();
}

/** Put a table's rows on the clipboard, as a spreadsheet takes them. */
async function copyRows(table) {
  const cell = ({ textContent: text }) => (/["\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const text = [...table.rows].map((row) => [...row.cells].map(cell).join("\t")).join("\n");
  await navigator.clipboard.writeText(text).then(
    () => say("The rows are copied, with their headers. Paste them into the input, and save it."),
    () => say("The browser does not allow that. Select the rows, and copy them.", true),
  );
}

on(viewport, "choose", showOrder);
on(viewport, "filter", showChartOrLoad);
on($("#show-load"), "change", showChartOrLoad);
on($("#period"), "change", showChartOrLoad);
on($("#set-now"), "click", askForNow);
on($("#ask [name=job]"), "focus", () =>
  $("#job-names").replaceChildren(...jobs.name.map((name) => new Option("", name))),
);
on($("aside"), "keydown", ({ key }) => key === "Escape" && select(null));
on($("aside"), "click", ({ target }) => {
  const button = target.closest("button");
  if (button?.dataset.show) showNamed(JSON.parse(button.dataset.show));
  if (button?.role === "tab") showList(button.getAttribute("aria-controls"));
  if (target.matches("summary")) setTimeout(() => target.parentElement.scrollIntoView({ block: "nearest" }));
  if (button?.id === "back") select(null);
  if (button?.className === "copy") copyRows(button.parentElement.querySelector("table"));
});
