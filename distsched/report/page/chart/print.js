// The chart on paper. The screen's canvas holds only the rows in sight, so all are painted anew.

const PAPER_WIDTH = 1000;
const PAPER_ROWS = 24;
/** Past so many rows, the pictures are coarser, to spare memory. */
const SHARP_ROWS = 1000;

/** The rows in parts that fit on a sheet of paper. A factory begins a new one unless it fits whole. */
function paperParts() {
  const parts = [];
  for (const [index, row] of view.rows.entries()) {
    const next = view.rows[index + PAPER_ROWS - (parts.at(-1)?.length ?? 0)];
    const overflows = row.kind === "heading" && next?.factory === row.factory;
    if (!index || overflows || parts.at(-1).length === PAPER_ROWS) parts.push([]);
    if (row.kind !== "axis" || parts.at(-1).length > 1) parts.at(-1).push(row);
  }
  return parts;
}

function paperSheet(rows) {
  const [sheet, height] = [element("canvas"), AXIS + rows.length * ROW + 4];
  const pen = newPen(sheet, PAPER_WIDTH, height, view.rows.length > SHARP_ROWS ? 1 : 2);
  paintRows(
    pen,
    PAPER_WIDTH,
    height,
    rows.map((row, index) => [row, AXIS + index * ROW]),
  );
  return sheet;
}

on(window, "beforeprint", () => $("#paper").replaceChildren(...paperParts().map(paperSheet)));
on(window, "afterprint", () => {
  $("#paper").replaceChildren();
  document.body.classList.remove("only-chart");
});
on($("#print-list"), "click", () => {
  document.body.classList.add("only-chart");
  print();
});
