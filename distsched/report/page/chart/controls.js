// Ties the controls above the chart to the view.

let paintPending = false;

function paint() {
  paintPending = false;
  if (!plan || !viewport.clientWidth) return;
  if ($("#day") !== document.activeElement) $("#day").value = view.day;
  paintGantt();
  showWorkList();
}

function repaint() {
  if (!paintPending) requestAnimationFrame(paint);
  paintPending = true;
}

/** Every event that is listened for may change the chart, and then outdates the tooltip. */
function on(target, type, act = () => {}) {
  const listener = (event) => {
    if (!plan) return;
    hover(null);
    act(event);
    repaint();
  };
  target?.addEventListener(type, listener, { passive: false });
}

function hover(hit, event) {
  view.hovered = hit && jobOf(hit.row, hit.item);
  showTooltip(hit, event);
}

/** Show a plan. The filters and the selection go by name, so they outlast a change of it. */
function showPlan(data) {
  const [name, step] = [jobs?.name[bars.job[view.selected]], bars?.step[view.selected]];
  readPlan(data);
  const own = jobs.name.includes(name) ? barsOf(jobs.name.indexOf(name)) : [];
  view.selected = own.find((bar) => bars.step[bar] === step) ?? own[0] ?? null;
  offer($("#factory"), factories.name);
  $("#machine option").text = units.name.length ? "Machines, people" : "All machines";
  $("#day").parentElement.hidden = !clock;
  $("#only-late").parentElement.hidden = !lateJobs.size;
  $("#only-late").checked &&= lateJobs.size > 0;
  if (clock) {
    const day = (time) => dateParts(wallTime(time, plan.order[0])).iso;
    Object.assign($("#day"), { min: day(0), max: day(plan.horizon) });
  }
  hover(null);
  arrange();
  pickOut();
  showKey();
  showSelection();
}

/** Give a list these names below its first entry, and keep the choice if it is among them. */
function offer(list, names) {
  const chosen = list.value;
  list.replaceChildren(list.options[0], ...names.map((name) => new Option(name, name)));
  list.value = names.includes(chosen) ? chosen : "";
}

function showKey() {
  const { paused, changeover, pin, status = [] } = plan.details;
  const shown = {
    ...{ paused, changeover, pin, now: plan.now, overdue: lateJobs.size, late: lateJobs.size },
    closed: plan.closed.some(({ begin }) => begin.length),
    due: jobs.due.some((due) => due !== null),
    done: status.includes(DONE),
    running: status.includes(RUNNING),
  };
  for (const mark of document.querySelectorAll("#key i")) mark.parentElement.hidden = !shown[mark.className];
}

const chosenFactory = () => ($("#factory").value ? factories.name.indexOf($("#factory").value) : null);

/** Lay out the rows of the chosen factory and machine. */
function arrange() {
  const wanted = chosenFactory() === null ? plan.order : [chosenFactory()];
  const names = wanted.flatMap((factory) => workRowsOf(factory).map((row) => row.name));
  offer($("#machine"), [...new Set(names)].sort(new Intl.Collator("en", { numeric: true }).compare));
  view.machine = $("#machine").value;
  view.rows = wanted.filter((factory) => !view.machine || workRowsOf(factory).some(isChosen)).flatMap(rowsOf);
  $("#sheet").style.height = `${AXIS + view.rows.length * ROW + 4}px`;
  viewport.dispatchEvent(new Event("filter"));
}

function filter() {
  arrange();
  canvas.style.height = "0";
  viewport.scrollTop = 0;
  if (view.day) goToDay(view.day);
}

function goToDay(day) {
  const [from, to] = spanOfDay(day, topFactory());
  view.setSpan(from, Math.min(to, plan.horizon) - Math.max(from, 0));
  view.day = day;
}

/** Scroll to the rows of some bars, or as many as fit from the first on. Filters that hide them are lifted. */
function reveal(some) {
  const own = [...new Set(some.map((bar) => bars.lane[bar]))];
  for (const list of [$("#machine"), $("#factory")]) {
    if (own.every((lane) => view.rowOf(lane) >= 0)) break;
    list.value = "";
    arrange();
  }
  const rows = own.map((lane) => view.rowOf(lane));
  const [top, bottom] = [
    Math.min(...rows) * ROW,
    AXIS + (Math.max(...rows) + 1) * ROW - viewport.clientHeight,
  ];
  if (bottom <= viewport.scrollTop && viewport.scrollTop <= top) return;
  const heading = view.rows.findIndex((row) => row.factory === factoryOf(some[0])) * ROW;
  viewport.scrollTop = Math.min(top, Math.max(heading, bottom + ROW));
}

/** Pick out the jobs that match the search and, if that is ticked, are late. */
function pickOut() {
  const [text, onlyLate] = [$("#search").value, $("#only-late").checked];
  const matching = text.trim() ? findJobs(text) : onlyLate ? [...lateJobs] : null;
  const found = matching?.filter((job) => !onlyLate || isLate(job));
  view.found = found ? new Set(found) : null;
  view.picked = found ? withComponents(found) : null;
  $("#found").value = found ? describeJobs(found) : "";
  return found ?? [];
}

function search() {
  select(null);
  const found = pickOut();
  const here = found.filter((job) => jobs.factory[job] === chosenFactory());
  const shown = here.length ? here : found;
  if (!shown.length) return;
  reveal(barsOf(shown[0]));
  view.include(...spanOfJobs(shown));
}

/** Select a bar, or with null, none. */
function select(bar) {
  if (bar === view.selected) return;
  view.selected = bar;
  showSelection();
  viewport.dispatchEvent(new Event("choose"));
}

function showSelection() {
  view.route = view.selected === null ? [] : barsOfOrder(bars.job[view.selected]);
  $("#chosen").value = view.selected === null ? "" : describeBar(view.selected);
}

/** Select a bar and bring it into view. */
function goTo(bar) {
  select(bar);
  reveal([bar]);
  view.include(Math.max(bars.start[bar], 0), Math.max(bars.end[bar], 0));
}

on($("#factory"), "change", filter);
on($("#machine"), "change", filter);
on($("#day"), "change", ({ target }) => (target.value ? goToDay(target.value) : (view.day = "")));
on($("#day"), "blur");
on($("#search"), "input", search);
on($("#search"), "keydown", ({ key }) => {
  if (key !== "Enter" || !view.found?.size) return;
  goTo(jobs.first[[...view.found][0]]);
  viewport.focus();
});
on($("#only-late"), "change", search);
on($("#critical"), "change");
on($("#earlier"), "click", () => view.pan(-view.width / 2));
on($("#later"), "click", () => view.pan(view.width / 2));
on($("#zoom-in"), "click", () => view.zoom(2));
on($("#zoom-out"), "click", () => view.zoom(1 / 2));
on($("#zoom-reset"), "click", () => view.setSpan(0, plan.horizon));
on(viewport, "scroll");
on(window, "scroll");
new ResizeObserver(repaint).observe(viewport);
