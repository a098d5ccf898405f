// Ties the controls, the pointer and the keys to the view, and starts the page.

let paintPending = false;

function repaint() {
  if (paintPending) return;
  paintPending = true;
  requestAnimationFrame(() => {
    paintPending = false;
    paintGantt();
  });
}

/** Every event that is listened for may change the chart. */
function on(target, type, act = () => {}) {
  const listener = (event) => {
    act(event);
    repaint();
  };
  target.addEventListener(type, listener, { passive: false });
}

const chosenFactory = () => ($("#factory").value === "" ? null : Number($("#factory").value));

function filter() {
  const factory = chosenFactory();
  view.rows = (factory === null ? plan.slowest : [factory]).flatMap(rowsOf);
  $("#sheet").style.height = `${AXIS + view.rows.length * ROW + 4}px`;
  canvas.style.height = "0";
  viewport.scrollTop = 0;
  showMachines(factory ?? plan.slowest[0]);
}

/** Scroll to a factory's rows, lifting a filter that hides them. */
function reveal(factory, lane) {
  if (![null, factory].includes(chosenFactory())) {
    $("#factory").value = "";
    filter();
  }
  const heading = view.rows.findIndex((row) => row.factory === factory);
  const wanted = view.rows.findIndex((row) => row.lane === lane);
  const bottom = AXIS + (wanted + 2) * ROW;
  viewport.scrollTop = Math.max(heading * ROW, bottom - viewport.clientHeight);
}

function search() {
  const text = $("#search").value;
  const found = text.trim() ? findJobs(text) : null;
  view.found = found && new Set(found);
  $("#found").value = found ? describe(found) : "";
  if (!found?.length) return;
  const job = found.find((job) => jobs.factory[job] === chosenFactory()) ?? found[0];
  const bar = jobs.first[job];
  reveal(jobs.factory[job], bars.lane[bar]);
  if (bars.start[bar] > view.to || jobs.delivery[job] < view.from) {
    const length = view.to - view.from;
    view.setSpan(bars.start[bar] - length / 10, length);
  }
}

function describe(found) {
  if (found.length !== 1) return `${found.length || "No"} jobs match`;
  const [job] = found;
  const factory = jobs.factory[job];
  const times = [bars.start[jobs.first[job]], jobs.delivery[job]].map((t) => moment(t, factory));
  return `${jobs.name[job]}: factory ${factories.name[factory]}, ${times.join(" to ")}`;
}

/** Pick out a bar's job, and bring the bar and a span of time into view. */
function show(bar, from, length) {
  $("#search").value = jobs.name[bars.job[bar]];
  search();
  reveal(jobs.factory[bars.job[bar]], bars.lane[bar]);
  view.setSpan(from, length);
  $("#gantt").scrollIntoView();
}

function showBar(bar) {
  const length = 12 * (bars.end[bar] - bars.start[bar]) || HORIZON;
  show(bar, (bars.start[bar] + bars.end[bar] - length) / 2, length);
}

function showJob(job) {
  const from = Math.min(bars.start[jobs.first[job]], jobs.due[job] ?? Infinity);
  const length = jobs.delivery[job] - Math.max(from, 0);
  show(jobs.first[job], from - 0.05 * length, 1.1 * length || HORIZON);
}

function pan(pixels) {
  view.setSpan(view.time(view.left + pixels), view.to - view.from);
}

function hover(hit, event) {
  view.hovered = hit && jobOf(hit.row, hit.item);
  showTooltip(hit, event);
}

on($("#factory"), "change", filter);
on($("#search"), "input", search);
on($("#critical"), "change");
on($("#only-late"), "change", ({ target }) => (view.onlyLate = target.checked));
on($("#zoom-in"), "click", () => view.zoom(2));
on($("#zoom-out"), "click", () => view.zoom(1 / 2));
on($("#zoom-reset"), "click", () => view.setSpan(0, HORIZON));
on(document.body, "click", ({ target }) => {
  const { bar, job, factory } = target.dataset;
  if (bar) showBar(Number(bar));
  if (job) showJob(Number(job));
  if (!factory) return;
  $("#factory").value = factory;
  filter();
  target.scrollIntoView({ block: "nearest" }); // the chart above it has changed height
});

let dragged = null;
on(canvas, "pointerdown", (event) => {
  dragged = event.clientX;
  canvas.setPointerCapture(event.pointerId);
  hover(view.itemAt(event.offsetX, event.offsetY), event);
});
on(canvas, "lostpointercapture", () => (dragged = null));
on(canvas, "pointermove", (event) => {
  if (dragged === null) return hover(view.itemAt(event.offsetX, event.offsetY), event);
  hover(null, event);
  pan(dragged - event.clientX);
  dragged = event.clientX;
});
on(canvas, "pointerleave", (event) => event.pointerType === "mouse" && hover(null, event));
on(canvas, "dblclick", (event) => view.zoom(2, view.time(event.offsetX)));
on(canvas, "wheel", (event) => {
  hover(null, event);
  if (event.ctrlKey || event.metaKey) {
    event.preventDefault();
    view.zoom(2 ** (-event.deltaY / 200), view.time(event.offsetX));
  } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    event.preventDefault();
    pan(event.deltaX);
  }
});
on(viewport, "scroll");
on(viewport, "keydown", ({ key }) => {
  if (key === "+" || key === "-") view.zoom(key === "+" ? 2 : 1 / 2);
  if (key === "ArrowLeft" || key === "ArrowRight") pan(key === "ArrowLeft" ? -80 : 80);
});

filter();
paintGantt();
new ResizeObserver(repaint).observe(viewport);
const progress = $("#progress canvas");
if (progress) new ResizeObserver(() => paintProgress(progress)).observe(progress);
