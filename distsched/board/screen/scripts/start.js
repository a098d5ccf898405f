// Follows the server's news, and starts the board.

/** About so many pixels wide is a usual operation at first, so that it can be read and grasped. */
const FIRST_WIDTH = 64;

let news = null;

function takePlan(data) {
  const [isFirst, scale] = [!plan, plan?.scale];
  cancelPress();
  drag = null;
  revision = Math.max(revision, data.revision);
  showPlan(data);
  const day = view.day;
  if (isFirst) {
    const usual = bars.length.toSorted((a, b) => a - b)[bars.length.length >> 1];
    view.setSpan(plan.now - usual, (usual * viewport.clientWidth) / FIRST_WIDTH || plan.horizon);
  } else {
    view.setSpan((view.from * plan.scale) / scale, ((view.to - view.from) * plan.scale) / scale);
  }
  view.day = day;
  if (view.selected !== null && pending && !status.stop) followEdit(view.selected);
  showOrder();
  showStatus(status);
  repaint();
}

/** Keep the operation that this tab has just edited in sight. */
function followEdit(bar) {
  reveal([bar]);
  if (bars.start[bar] > view.to || bars.end[bar] < view.from) goTo(bar);
}

/** A red line under each operation of a late order. */
function paintLate(pen) {
  const late = withComponents(lateJobs);
  for (const [row, y] of view.inSight()) {
    for (const bar of hasBars(row) ? row.items : []) {
      const box = late.has(bars.job[bar]) && boxOf([bars.start[bar], bars.end[bar]]);
      if (box) fill(pen, box[0], y + ROW - 4, Math.max(box[1] - 1, 0.5), 2, CRITICAL);
    }
  }
}

/** A browser has only six connections to a server, so a tab that is out of sight gives its up. */
function follow() {
  news?.close();
  if (document.hidden) return;
  news = new EventSource("events");
  const listen = (name, take) => news.addEventListener(name, ({ data }) => take(JSON.parse(data)));
  listen("plan", takePlan);
  listen("status", showStatus);
  for (const panel of document.querySelectorAll("[data-panel]")) {
    listen(panel.dataset.panel, (markup) => fillPanel(panel, markup));
  }
  news.onopen = () => ($("#gone").hidden = true);
  news.onerror = () => ($("#gone").hidden = false);
}

export { view, plan, bars, jobs, lanes, stationOf }; // for the tests and the benchmark

overlays.unshift(paintLate);
document.addEventListener("visibilitychange", follow);
follow();
